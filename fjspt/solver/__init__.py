"""Picks and combines the methods, and audits whatever they return."""

from fjspt.solver.encoding import check_encoding
from fjspt.solver.frontier import tradeoff
from fjspt.solver.methods import prepare
from fjspt.solver.solving import check_options, solve

__all__ = ["check_encoding", "check_options", "prepare", "solve", "tradeoff"]
