"""The annealer for graphs of tasks. Its moves cut and join the resources' chains of tasks."""
