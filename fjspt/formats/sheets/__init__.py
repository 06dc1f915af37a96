"""Rows of cells, from workbooks and delimited text, and what their cells and headings mean."""
