"""How one run is made and audited, in a process of this machine or of a Dask cluster."""
