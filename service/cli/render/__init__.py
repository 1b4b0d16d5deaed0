"""Views laid out for a terminal. Commands import this late, because `--json` needs none of Rich."""
