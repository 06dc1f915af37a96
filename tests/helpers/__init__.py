"""What the tests share, with a module for each job."""
