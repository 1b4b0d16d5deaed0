"""Workbooks in which Excel's Solver or OpenSolver saved a model: read as they are, and given a plan."""
