"""Aspira's command line and server. `cli`, `api` and `pages` face the user, and `app` does the work."""
