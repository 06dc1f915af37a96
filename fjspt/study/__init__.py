"""Many runs of several methods on several shops, and their statistics."""

from fjspt.study.analysis.reporting import Report, report
from fjspt.study.folder import load
from fjspt.study.methods import METHODS
from fjspt.study.records import Run, Study
from fjspt.study.runner import run

__all__ = ["METHODS", "Report", "Run", "Study", "load", "report", "run"]
