"""Jobs on Dask: `client` is the server's end, and `remote` the workers'."""

from service.ops.imports import prefer_own_packages

# Dask's scheduler and workers first meet Aspira here, as they unpickle a task.
prefer_own_packages()
