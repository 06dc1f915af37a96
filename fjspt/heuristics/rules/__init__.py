"""One file for each shop rule: its data as kernels see them, and what it does to an operation's time and price."""
