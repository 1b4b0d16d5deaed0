"""A plan's mean regret within a proved error, without solving every scenario.

Each scenario's minimum lies in a bracket (`bounds`). The `narrowing` of the widest goes on until their mean
is small beside the regret; for a large linear program it works in `goal_space`.
"""
