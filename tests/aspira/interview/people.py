"""Blank studies, and simulated people who answer them from a true joint distribution."""

from itertools import product

import numpy as np

import aspira
from aspira.interview import Interview, prepare

LEVELS = {"grow": 90, "hold": 60, "save": 30}


def blank(factors=("orders", "rival"), *, study=None, weights=(2, 1), **beliefs):
    beliefs = {"factors": list(factors), "utilities": {u: {"level": v} for u, v in LEVELS.items()}} | beliefs
    goals = {
        "sales": {"expr": "3 a + 4 b", "sense": "max", "beliefs": beliefs},
        "cost": {"expr": "2 a + 3 b", "sense": "min", "target": 30},
    }
    for goal, weight in zip(goals.values(), weights, strict=False):
        goal["weight"] = weight
    document = {"variables": ["a", "b"], "constraints": {"hours": "a + 2 b <= 30"}, "goals": goals}
    return aspira.load({"format": 1} | document | (study or {}))


def splitting(a, b, **study):
    """In format 2: the goals `a` and `b`, with these keys, split 100 between them."""
    goals = {name: {"expr": name, "sense": "max"} | keys for name, keys in {"a": a, "b": b}.items()}
    document = {"variables": ["a", "b"], "constraints": {"all": "a + b <= 100"}, "goals": goals}
    return {"format": 2} | document | study


def one_world(**study):
    """Two goals under the study's own stances, with nothing answered."""
    beliefs = {
        "factors": {"orders": "orders come early"},
        "utilities": {"boom": {"label": "the market booms"}, "slump": {"label": "the market slumps"}},
    }
    return splitting(
        {"label": "Sales", "unit": "chairs", "by_stance": {"boom": 70, "slump": 10}},
        {"label": "Training", "unit": "hours", "by_stance": {"boom": 100, "slump": 90}},
        **{"beliefs": beliefs} | study,
    )


def saying(**said):
    """Answers by the question's stance, or else by its kind, and skips the rest."""
    return lambda question: said.get(question.utility or question.kind)


def begin(study, *, tries=8, **options):
    """A few candidate plans will do, except to judge the order of the questions."""
    return Interview(study, prepare(study, tries=tries), **options)


def go_through(interview, respond, until=lambda question: False):
    while (question := interview.question) and not until(question):
        interview = interview.answer(question.id, respond(question))
    return interview


def find(interview, **fields):
    (found,) = [
        entry.question
        for entry in interview.entries
        if all(getattr(entry.question, key) == value for key, value in fields.items())
    ]
    return found


class Simulated:
    def __init__(self, seed, factors, observed, *, independent=False):
        rng = np.random.default_rng(seed)
        self.observed = observed
        self.outcomes = [
            dict(zip(factors, bits, strict=True)) for bits in product((0, 1), repeat=len(factors))
        ]
        self.prior = dict(zip(LEVELS, rng.dirichlet([2] * 3).tolist(), strict=True))
        self.joint = {name: rng.dirichlet([0.7] * len(self.outcomes)) for name in LEVELS}
        for name in LEVELS if independent else ():
            chance = dict(zip(factors, rng.uniform(0.05, 0.95, len(factors)), strict=True))
            rows = [[chance[f] if on else 1 - chance[f] for f, on in one.items()] for one in self.outcomes]
            self.joint[name] = np.prod(rows, axis=1)

    def chance(self, utility, facts):
        pairs = zip(self.outcomes, self.joint[utility], strict=True)
        return float(sum(p for outcome, p in pairs if all(outcome[f] == on for f, on in facts.items())))

    def posterior(self):
        mass = np.array([self.prior[name] * self.chance(name, self.observed) for name in LEVELS])
        return mass / mass.sum()

    def __call__(self, question):
        if question.kind == "likelihood":
            given = dict.fromkeys(question.given, True)
            return self.chance(question.utility, given | {question.factor: True}) / self.chance(
                question.utility, given
            )
        if question.kind == "observed":
            return self.observed.get(question.factor)
        return self.prior if question.kind == "prior" else None


EVEN = {"high": 0.5, "low": 0.5}


def stances(high, low, *signs, **keys):
    utilities = {"high": {"level": high}, "low": {"level": low}}
    return {"beliefs": {"factors": list(signs), "utilities": utilities} | keys}


def three_goals(**study):
    """`a` and `b` compete. Every plan reaches both of the levels of `idle`, which is listed first."""
    document = splitting(stances(90, 20, "a1", "a2"), stances(90, 20, "b1"), **study)
    idle = {"expr": "0.001 a + 10", "sense": "max"} | stances(5, 1, "i1")
    return aspira.load(document | {"goals": {"idle": idle} | document["goals"], "explain": "none"})
