"""Bayes' rule over rival utilities: on plain arrays (`models`), and from named answers (`inference`)."""

from elicit.arrays import Bools, Floats, log, mask
from elicit.bayes.models import Evidence, Model

__all__ = ["Bools", "Evidence", "Floats", "Model", "log", "mask"]
