"""What no schedule can beat or use: lower bounds, cuts, the grid of values, and narrowing.

Each says by `validity.holds_under` which rules it is proven for.
"""
