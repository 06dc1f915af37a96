"""Inequalities that strengthen a model and need no sequencing. The model is right without them."""
