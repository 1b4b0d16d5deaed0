"""One function for each command, whose docstring is its help. `service.cli.app` lists them."""
