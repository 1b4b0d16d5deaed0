"""`python -m service`: the same as `aspira`."""

from service.cli import main

main()
