"""Which answers move the decision: the value of knowing each exactly, by regression (Strong et al. 2014)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from aspira.inference import Posteriors
from aspira.results import Influence
from elicit.bayes import Floats

FEWEST_DRAWS = 50
_LISTED = 10
_CONSTANT = 1e-12
"""An answer whose draws span less than this is certain, and differs by rounding alone."""


def influences(posteriors: Posteriors, aspirations: Mapping[str, Floats], losses: Floats) -> list[Influence]:
    """`losses` has a row for each draw and a column for each plan on offer."""
    draws = posteriors.draws
    count = min([len(losses), *(len(values) for one in draws.values() for values in one.answers.values())])
    if count < FEWEST_DRAWS:
        return []
    losses = losses[:count] - losses[:count, :1]
    unaided = losses.mean(axis=0).min()
    # Each answer is replaced by its rank, so one basis of polynomials serves them all.
    degree = min(12, round(count ** (1 / 3)))
    basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, count), degree))[0]

    def worth(order: np.ndarray) -> float:
        fitted = (losses.take(order, axis=0).T @ basis) @ basis.T
        return float(unaided - fitted.min(axis=0).mean())

    # Even a number that means nothing seems worth a little, because the fit follows the noise.
    rng = np.random.default_rng(0)
    idle = [worth(rng.permutation(count)) for _ in range(20)]
    perfect = float(unaided - losses.min(axis=1).mean())
    noise, discernible = float(np.mean(idle)), max(*idle, 0.02 * perfect)
    if np.sum(losses.min(axis=1) < 0) < FEWEST_DRAWS // 2:
        discernible = np.inf
    found: dict[str, Influence] = {}
    for name, one in draws.items():
        aspiration = aspirations[name][:count] - aspirations[name][:count].mean()
        for path, values in one.answers.items():
            if np.ptp(values[:count]) < _CONSTANT or not aspiration.any():
                continue
            order = np.argsort(values[:count])
            unexplained = 1 - np.sum((basis.T @ aspiration[order]) ** 2) / np.sum(aspiration**2)
            share = 1 - unexplained * (count - 1) / (count - 1 - degree)
            # By chance alone, the share passes this about once in 200 answers.
            if share > max(0.005, 4 * (2 * degree) ** 0.5 / count):
                value = gain - noise if (gain := worth(order)) > discernible else 0.0
                path = f"{posteriors.goals[name].path}.{path}"
                # An answer about stances that goals share is listed once, under the first that it moves.
                found.setdefault(
                    path, Influence(path=path, goal=name, value_of_information=value, aspiration_share=share)
                )
    return sorted(found.values(), key=lambda one: (-one.value_of_information, -one.aspiration_share))[
        :_LISTED
    ]
