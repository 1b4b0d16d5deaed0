"""The views of what was decided: the status, the plan or why there is none, the goals and the warnings."""
