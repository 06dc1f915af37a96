"""What no schedule can beat or use: lower bounds, cuts, the grid of values, and narrowing."""
