"""Simulated annealing, which lowers the energy."""
