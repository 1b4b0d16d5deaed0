"""A study's variables: what its expressions can name, each family's members, and their bounds."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np

from aspira.study import limits
from aspira.study.compile.data import TableData
from aspira.study.compile.expressions import (
    Members,
    Namespace,
    Scope,
    bounds_of,
    is_identifier,
    keyed,
    scope_of,
)
from aspira.study.compile.expressions.values import NO_LOOPS
from aspira.study.compile.model.faults import FaultList, under_key
from aspira.study.document.faults import MOST_FAULTS, NUMBER_REMEDY
from aspira.study.document.program import VariableSpec
from aspira.study.document.root import StudySpec
from aspira.study.document.values import show
from aspira.study.errors import StudyError
from optimize import Model
from optimize.model import Flags, Reals


def namespace_of(
    study: StudySpec, singles: Sequence[str], tables: Mapping[str, TableData], faults: FaultList
) -> Namespace:
    families = [name for name, variable in study.variables.items() if variable.for_ is not None]
    looped = bool(families) or any(row.for_ is not None for row in study.constraints.values())
    column = {name: j for j, name in enumerate(singles)}
    names = Namespace(column, looped or bool(tables or study.parameters), {}, study.parameters, set(families))
    taken: dict[str, str] = {}
    for key, declared in (("variables", families), ("tables", tables), ("parameters", study.parameters)):
        for name in declared:
            with faults.under(f"{key}.{name}"):
                if not is_identifier(name):
                    remedy = "Use letters, digits and _, and no word of the syntax, such as for."
                    raise StudyError.at("", f"An expression could not name {show(name)}.", remedy)
                if (other := "variables" if name in column else taken.get(name)) is not None:
                    raise StudyError.at("", f"{show(name)} is also among the {other}.", "Rename one.")
                taken[name] = key
                if key == "tables":
                    names.tables[name] = keyed(name, study.tables[name], tables[name], names.vocabulary)
    faults.settle()
    return names


def declare_variables(study: StudySpec, base: Model, names: Namespace, faults: FaultList) -> dict[str, int]:
    """Every variable's place in the model, in the study's order. It adds the families to `names`."""
    if not names.family_names:
        return names.column
    column, members = dict(base.column), {}
    count = len(names.column)
    for name, variable in study.variables.items():
        if variable.for_ is not None:
            with faults.under(f"variables.{name}.for"):
                members[name] = scope_of(variable.for_, names, limits.VARIABLES - count, "variables")
                count += members[name].size
    faults.settle()
    for name in study.variables:
        if name not in members:
            names.column[name] = column.setdefault(name, len(column))
            continue
        names.families[name] = Members(start := len(column), members[name])
        own = members[name].member_names(name)
        column.update(zip(own, range(start, start + len(own)), strict=True))
        if len(column) < start + len(own) or not names.column.keys().isdisjoint(own):
            twice = next(one for one, n in Counter([*own, *names.column]).items() if n > 1)
            raise StudyError.at(
                f"variables.{name}", f"Two variables would be named {show(twice)}.", "Rename one, or a key."
            )
    return column


def variable_bounds(
    base: Model,
    variables: Mapping[str, VariableSpec],
    names: Namespace,
    column: dict[str, int],
    faults: FaultList,
) -> tuple[Reals, Reals, Flags]:
    """Bounds and integrality. A variable of the imported model changes only in what the study states."""
    added = len(column) - len(base.names)
    lower = np.append(base.lower, np.zeros(added))
    upper = np.append(base.upper, np.full(added, math.inf))
    integer, binary = np.append(base.integer, np.zeros(added, bool)), np.zeros(len(column), bool)
    for name, variable in variables.items():
        members, stated = names.families.get(name), variable.model_fields_set
        own = slice(members.start, members.start + members.scope.size) if members else column[name]
        try:
            for key, bounds in (("min", lower), ("max", upper)):
                if key in stated:
                    found = bound_of(
                        getattr(variable, key), key, names, members.scope if members else NO_LOOPS
                    )
                    bounds[own] = found if members or isinstance(found, float) else found[0]
        except StudyError as error:
            faults.add(f"variables.{name}", error)
        if "type" in stated:
            integer[own], binary[own] = variable.type != "continuous", variable.type == "binary"
    lower[binary], upper[binary] = np.maximum(lower[binary], 0.0), np.minimum(upper[binary], 1.0)
    for j in np.flatnonzero(lower > upper)[:MOST_FAULTS]:
        remedy = "Correct one of them. Unless stated, min is 0, and a binary lies from 0 to 1."
        faults.add(f"variables.{next(islice(column, j, None))}", crossed(lower[j], upper[j], remedy))
    return lower, upper, integer


def bound_of(stated: float | str | None, key: str, names: Namespace, scope: Scope) -> float | Reals:
    """`key` is min or max."""
    none = -math.inf if key == "min" else math.inf
    if not isinstance(stated, str):
        return none if stated is None else float(stated)
    if not names.indexed:
        raise StudyError.at(key, f"{show(stated)} is not a number.", NUMBER_REMEDY)
    with under_key(key):
        bounds = bounds_of(stated, names, scope)
        for entry in np.flatnonzero(bounds * -math.copysign(1, none) >= limits.NO_BOUND):
            problem = f"{show(float(bounds[entry]))} cannot be this bound{scope.where(entry)}."
            raise StudyError.at("", problem, "Restate it in larger units.")
    return np.where(np.abs(bounds) >= limits.NO_BOUND, none, bounds)


def crossed(lower: float, upper: float, remedy: str, where: str = "") -> StudyError:
    return StudyError.at(
        "", f"The min {show(float(lower))} is above the max {show(float(upper))}{where}.", remedy
    )
