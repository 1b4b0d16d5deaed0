"""Bayes' rule over rival utilities: on plain arrays (`models`), and from named answers (`inference`)."""

from elicit.arrays import Bools, Floats, log, mask
from elicit.bayes.models import BayesModel, Evidence, Mixture

__all__ = ["BayesModel", "Bools", "Evidence", "Floats", "Mixture", "log", "mask"]
