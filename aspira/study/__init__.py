"""The study's data model, its validation, and its compilation to arrays."""

from aspira.study.beliefs import Answers, Beliefs, Person, Utility, likelihood_key, split_key
from aspira.study.compile import Compiled
from aspira.study.goals import Goal, Level, Sides, Wish
from aspira.study.origin import ImportedModel, Place, Places
from aspira.study.program import Constraint, Method, MethodName, Solver, Variable
from aspira.study.study import Study, build_study, compile_study, schema

__all__ = [
    "Answers",
    "Beliefs",
    "Compiled",
    "Constraint",
    "Goal",
    "ImportedModel",
    "Level",
    "Method",
    "MethodName",
    "Person",
    "Place",
    "Places",
    "Sides",
    "Solver",
    "Study",
    "Utility",
    "Variable",
    "Wish",
    "build_study",
    "compile_study",
    "likelihood_key",
    "schema",
    "split_key",
]
