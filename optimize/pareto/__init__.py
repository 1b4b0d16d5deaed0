"""The Pareto front: the outcomes in which no goal can do better unless another does worse.

`front` chooses the method. Two continuous goals go to `dichotomy`, and discrete ones to `search`, which keeps
its unexplored `zones` and clears them with the solver or, in a binary model, by `listing` plans. The rest go
to `sampling`. All three minimise `criteria` through one `FrontSolver`, which keeps the points.
"""

from optimize.pareto.front import MOST_POINTS, ParetoFront, ParetoPoint, pareto_front

__all__ = ["MOST_POINTS", "ParetoFront", "ParetoPoint", "pareto_front"]
