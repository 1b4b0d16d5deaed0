"""A solved goal program on a changed model: with a variable fixed, or with a constraint loosened."""

from optimize.sensitivity.changed import ChangedSession
from optimize.sensitivity.loosening import Gain, Loosening
from optimize.sensitivity.usage import Usage

__all__ = ["ChangedSession", "Gain", "Loosening", "Usage"]
