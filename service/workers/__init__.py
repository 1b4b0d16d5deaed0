"""Where slow work runs: `runner` for requests, `dispatcher` for jobs. It knows neither HTTP nor the work.

Each worker process starts in this package, so it imports nothing here.
"""
