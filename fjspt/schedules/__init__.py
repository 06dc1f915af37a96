"""Schedules and the results that carry them."""
