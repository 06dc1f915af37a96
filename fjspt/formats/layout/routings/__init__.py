"""The table of operations: which columns and rows give each job's steps, their machines and their times."""
