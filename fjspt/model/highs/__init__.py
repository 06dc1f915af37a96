"""The one adapter from Pyomo to HiGHS. It knows nothing of shops."""
