"""Running tasks in other processes: those of a local pool, or of a Dask cluster."""
