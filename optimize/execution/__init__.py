"""Where designs are evaluated: in this process, or on the workers of a dask cluster."""
