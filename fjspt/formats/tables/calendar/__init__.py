"""Shifts and breaks: `rows` turns `cells` into `entries`, which `hours` lays out in the shop that `reader` returns."""
