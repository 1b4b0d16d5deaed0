"""The joint distribution that has the stated answers and assumes nothing else: that of maximum entropy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from elicit.answers.likelihoods import StatedLikelihood, check_size, factors_of, parse_likelihoods
from elicit.arrays import Bools, Floats, log, softmax
from elicit.coherence.clashes import require_coherent
from elicit.coherence.equations import equations
from elicit.coherence.lp import RESOLUTION, TOLERANCE, closest, minimise, shifted
from elicit.errors import BeliefError

_STEPS = 300
_CONVERGED = 1e-14
"""Newton's method stops when no equation is missed by more, since the rest is rounding."""
_RIDGE = 1e-3
"""The ridge for each unit of miss. It copes with redundant equations, and fades as the answers are met."""
_NEGLIGIBLE = 1e-7
"""An outcome this rare may really be impossible, which only a linear program can tell."""
_MAGNIFIED = 1e5
"""The total of that program's distribution, which lifts rare outcomes above the solver's tolerance."""


def complete(likelihood: Mapping[str, float]) -> dict[frozenset[str], float]:
    """The maximum-entropy distribution that has one utility's likelihoods.

    Each outcome is the set of factors that are true in it. Raises `BeliefError` if there is no such
    distribution.
    """
    answers = parse_likelihoods(likelihood)
    factors = factors_of(answers)
    check_size(factors, answers, "likelihood")
    return {
        frozenset(name for bit, name in enumerate(factors) if outcome >> bit & 1): float(chance)
        for outcome, chance in enumerate(max_entropy(answers, factors, "likelihood"))
    }


def max_entropy(
    answers: Sequence[StatedLikelihood], factors: Sequence[str], path: str, need: str | None = None
) -> Floats:
    """The distribution over outcomes, if the answers are coherent. What they rule out gets exactly 0."""
    require_coherent(answers, path, need)
    stated = equations(answers, factors)
    allowed = _allowed(stated)
    rows = stated[:, allowed]
    joint = _newton(rows, np.zeros(rows.shape[1]))
    if joint.min() < _NEGLIGIBLE or _missed(rows, joint) > RESOLUTION / 100:
        joint = _at_the_edge(rows)
    if not _missed(rows, joint) <= 10 * TOLERANCE:
        raise BeliefError(
            path,
            "The likelihoods are too near to incoherence to be completed.",
            "Move the most extreme of them a little away from its limit.",
        )
    result = np.zeros(allowed.size)
    result[allowed] = joint
    return result


def _missed(rows: Floats, joint: Floats) -> float:
    return float(np.abs(rows @ joint).max(initial=0.0))


def _at_the_edge(rows: Floats) -> Floats:
    """On the edge of the coherent set the dual has no minimum, and some outcomes only tend to 0.

    Approach the edge from the uniform distribution, then find those outcomes and solve without them.
    """
    edge = closest(rows).point
    joint = uniform = np.full(edge.size, 1.0 / edge.size)
    for share in np.logspace(-1, -11, 6):
        joint = _newton(shifted(rows, (1.0 - share) * edge + share * uniform), log(joint))
    rows = shifted(rows, edge)
    support = _possible(rows, joint < _NEGLIGIBLE) | (edge > RESOLUTION)
    exact = np.zeros(edge.size)
    exact[support] = _newton(rows[:, support], log(joint[support]))
    return exact if _missed(rows, exact) <= max(_missed(rows, joint), RESOLUTION) else joint


def _allowed(rows: Floats) -> Bools:
    """Rule out what an answer of 0 or 1 forbids: an equation with terms of one sign makes each of them 0."""
    one_sided = (rows >= 0.0).all(axis=1) | (rows <= 0.0).all(axis=1)
    return np.asarray(~rows[one_sided].any(axis=0))


def _possible(rows: Floats, suspect: Bools) -> Bools:
    """The outcomes to which some distribution that meets the equations gives any weight."""
    width = rows.shape[1]
    suspect = suspect.copy()
    while count := int(suspect.sum()):
        # A capped second column for each suspect rewards spreading weight over as many as can take it.
        found = minimise(
            np.append(np.zeros(width), -np.ones(count)),
            np.hstack([rows, rows[:, suspect]]),
            np.ones(width + count),
            total=_MAGNIFIED,
            upper=np.append(np.full(width, np.inf), np.ones(count)),
        )
        if found is None:
            return np.ones(width, dtype=np.bool_)
        cleared = found.point[width:] > RESOLUTION * _MAGNIFIED / 10
        if not cleared.any():
            break
        suspect[np.flatnonzero(suspect)[cleared]] = False
    return ~suspect


def _newton(rows: Floats, start: Floats) -> Floats:
    """Minimise the dual, `log Σ exp(start + multipliers @ rows)`, by damped Newton steps."""
    logs = start.copy()
    best, least = softmax(logs), np.inf
    for _ in range(_STEPS):
        joint = softmax(logs)
        gradient = rows @ joint
        if (missed := np.abs(gradient).max(initial=0.0)) < least:
            best, least = joint, missed
        if missed <= _CONVERGED:
            break
        centred = rows - gradient[:, None]
        hessian = (centred * joint) @ centred.T
        ridge = _RIDGE * missed + _CONVERGED * hessian.diagonal()
        step = -np.linalg.solve(hessian + np.diag(ridge), gradient)
        move = step @ centred
        size = _step_size(joint, move, float(step @ gradient))
        if size == 0.0:
            break
        logs += size * move
    return best


def _step_size(joint: Floats, move: Floats, slope: float) -> float:
    """Backtrack until the dual falls enough. `expm1` keeps its tiny last changes from being rounded away."""
    size = min(1.0, 10.0 / max(float(np.abs(move).max()), 1.0))
    for _ in range(40):
        if np.log1p(float(joint @ np.expm1(size * move))) <= -0.75 * size * slope:
            return size
        size /= 2
    return 0.0
