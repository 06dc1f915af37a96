"""The audit: a schedule held against the shop's rules, and against the model."""

from fjspt.validate.auditor import audit
from fjspt.validate.findings import Audit, Violation

__all__ = ["Audit", "Violation", "audit"]
