"""Tables from one thing to another: travel times and changeovers."""
