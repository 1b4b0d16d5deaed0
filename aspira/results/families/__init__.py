"""Families of variables in a result: their records, how those are made, and their members."""
