"""Tables with a row for each machine, order or vehicle."""
