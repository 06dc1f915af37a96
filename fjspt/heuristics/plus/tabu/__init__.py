"""Tabu search, which lowers the makespan and reaches deadlines."""
