"""Trials on a Dask cluster. Only a study with a scheduler imports this package."""
