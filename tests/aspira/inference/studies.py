"""A study with a curved front, and simulated people who choose between its plans."""

import numpy as np

import aspira

PROFITS = {"north": [9, 1, 5, 7, 2, 4], "south": [1, 9, 6, 3, 8, 2], "east": [3, 2, 1, 6, 5, 9]}


def curved(*, goals=None, kind="continuous", **more):
    """Choose two of six items."""
    names = [f"x{j}" for j in range(6)]
    stated = {
        name: {"expr": dict(zip(names, profits, strict=True)), "sense": "max"} | (goals or {}).get(name, {})
        for name, profits in PROFITS.items()
    }
    variables = {name: {"max": 1, "type": kind} for name in names}
    return aspira.load(
        {"variables": variables, "constraints": {"two": " + ".join(names) + " <= 2"}, "goals": stated} | more
    )


def stances(*levels, **more):
    return {"beliefs": {"utilities": {f"at {level}": {"level": level} for level in levels}} | more}


def chooser(weights, levels=None):
    """A simulated person without noise, who skips all but the comparisons."""

    def loss(plan):
        return sum(
            weight * max(0, (levels or {}).get(name, 99) - plan[name]) for name, weight in weights.items()
        )

    def respond(question):
        return (
            int(np.argmin([loss(plan) for plan in question.options]))
            if question.kind == "comparison"
            else None
        )

    return respond
