"""Schedules as graphs of tasks: for a fleet, set-ups, calendars and pins, for the tardiness, and for planning again.

A *task* is an operation or the trip to it, and a *resource* is a machine or a vehicle. Between two of its tasks a
resource needs a *gap*: a set-up, or an empty run. Other shops never load this package.
"""
