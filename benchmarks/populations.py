"""Simulated populations, and panels drawn from them at random, for `calibration` and `refit`.

An agreeing or a split population does not follow the hierarchical model. Views scatter with heavy tails in
the log-odds, by an amount that differs from question to question. A split one has two camps, the smaller of
20 to 50%, which differ on about half of the questions. A person is in the same camp on all of them.
"""

from dataclasses import dataclass

import numpy as np

import elicit
from elicit.arrays import softmax

UTILITIES, FACTORS = ("grow", "hold", "save"), ("orders", "rival")
OBSERVED = {"orders": True, "rival": False}
UNSTATED = dict.fromkeys(UTILITIES)
POPULATION = 4000


@dataclass(frozen=True)
class Population:
    """Everyone's own view, with a row for each person."""

    prior: np.ndarray
    likelihood: np.ndarray

    def pooled(self, jointly):
        """The priors, the likelihoods and the posteriors of everyone together."""
        prior = self.prior.mean(axis=0)
        if jointly:
            likelihood = (self.prior[..., None] * self.likelihood).mean(axis=0) / prior[:, None]
            score = (self.prior * self.likelihood[..., 0] * (1 - self.likelihood[..., 1])).mean(axis=0)
        else:
            likelihood = self.likelihood.mean(axis=0)
            score = prior * likelihood[:, 0] * (1 - likelihood[:, 1])
        return prior, likelihood.ravel(), score / score.sum()


def population(rng, split):
    centres = [rng.dirichlet([3, 3, 3]), *([p, 1 - p] for p in rng.uniform(0.1, 0.9, 6))]
    camp = np.where(rng.random((POPULATION, 1)) < rng.uniform(0.2, 0.5), 0.5, -0.5)
    disputed = rng.random(len(centres)) < 0.5
    disputed[rng.integers(len(centres))] = True
    views = []
    for centre, gap in zip(centres, split * disputed * rng.uniform(1.5, 5, len(centres)), strict=True):
        # The camps are `gap` apart in the log-odds of one cell against another.
        direction = rng.permutation(np.linspace(-0.5, 0.5, len(centre)))
        scatter = np.exp(rng.uniform(np.log(0.1), np.log(0.6))) * rng.standard_t(4, (POPULATION, len(centre)))
        views.append(softmax(np.log(centre) + camp * gap * direction + scatter))
    return Population(views[0], np.stack(views[1:], axis=1)[..., 0].reshape(POPULATION, 3, 2))


def counted(rng, view, confidence):
    """A person is as unsure as their confidence says: they state the shares in that many observations."""
    return rng.multinomial(confidence, view) / confidence


def rounded(rng, view, confidence):
    """A person states their very view, whatever their confidence, in steps of 5%."""
    return np.diff(np.round(20 * np.cumsum([0, *view]))) / 20


def person(rng, prior, likelihood, state, first):
    confidence = int(rng.choice([10, 20, 40]))
    return elicit.Person(
        prior=dict(zip(UTILITIES, state(rng, prior, confidence), strict=True)),
        likelihood={
            name: {
                factor: state(rng, np.array([p, 1 - p]), confidence)[0]
                for factor, p in zip(FACTORS, chances, strict=True)
                # One likelihood in ten is left out, but never by everyone.
                if first or rng.random() > 0.1
            }
            for name, chances in zip(UTILITIES, likelihood, strict=True)
        },
        confidence=confidence,
    )


def sampled(rng, split, people, state):
    """A population, and a panel of its members."""
    everyone = population(rng, split)
    return everyone, {
        f"person {number}": person(rng, everyone.prior[row], everyone.likelihood[row], state, not number)
        for number, row in enumerate(rng.choice(POPULATION, people, replace=False))
    }


def around_one_view(rng, heavy_tailed, people):
    """One view, and a panel whose answers scatter around it, each apart from the others and all as far."""
    prior, likelihood = rng.dirichlet([3, 3, 3]), rng.uniform(0.1, 0.9, (3, 2))
    concentration = np.exp(rng.uniform(np.log(5), np.log(100)))

    def state(rng, truth, confidence):
        if heavy_tailed:
            return rounded(rng, softmax(np.log(truth) + 0.4 * rng.standard_t(4, truth.size)), confidence)
        return counted(rng, rng.dirichlet(concentration * truth), confidence)

    panel = {
        f"person {number}": person(rng, prior, likelihood, state, not number) for number in range(people)
    }
    return Population(prior[None], likelihood[None]), panel


def simulate(rng, kind, number):
    """The truth and a panel. Every 36 agreeing or split panels have each size both counting and rounding."""
    if kind in {"agreeing", "split"}:
        return sampled(rng, kind == "split", 3 + number // 2 % 18, (counted, rounded)[number % 2])
    return around_one_view(rng, kind == "heavy-tailed", rng.integers(3, 13))
