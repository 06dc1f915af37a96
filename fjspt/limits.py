"""What fjspt accepts at most, and when two times are equal."""

TOLERANCE = 1e-6
"""Times that differ by at most this are equal."""

ROUNDING = 4e-16
"""The relative error of a time that is the sum of a few others. It adds to the tolerance."""

SAME_BILL = 1e-9
"""Two ways to spend an idle stretch tie if their costs or energies differ by at most this share, plus this much."""

MAX_OPERATIONS = 100_000
MAX_MACHINES = 500
MAX_VEHICLES = 1_000
MAX_CHANGEOVERS = 20_000_000
"""Pairs of a family before and a family after, summed over the machines' `setups`."""

MAX_CHOICES = 10_000_000
"""Pairs of an operation and a machine that can run it."""

MAX_PRICES = 500_000
"""Changes of a tariff's price, as listed and as repeated until the deadline."""

MAX_YEARS = 100
"""For how long after the start shifts are laid out."""

MAX_MAGNITUDE = 1e9
"""The largest time or power in a shop. Not far above it, a float can no longer tell TOLERANCE from zero."""
