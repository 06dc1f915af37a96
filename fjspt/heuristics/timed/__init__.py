"""For shops with restarts, a base load or a tariff, in which starting early is no longer best.

A solution is one of `heuristics.tasks`, and also holds the time at which each operation starts.
"""
