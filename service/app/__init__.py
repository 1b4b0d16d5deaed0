"""The use cases, which the API and the pages share. It knows no HTTP.

Each service runs its transactions in threads and its `tasks` in worker processes, so none blocks the loop.
"""
