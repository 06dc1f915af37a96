"""From finished runs to the report: the comparison, its tests, and its tables, figures and pages."""
