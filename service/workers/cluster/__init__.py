"""Jobs on Dask: `client` is the server's end, and `remote` the workers'."""
