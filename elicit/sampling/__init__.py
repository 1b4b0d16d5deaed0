"""How sure an inference is: draws of the probabilities around the answers, and of what follows from them."""

from elicit.sampling.dirichlet import draw
from elicit.sampling.draws import Draws

__all__ = ["Draws", "draw"]
