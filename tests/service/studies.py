"""Studies that both the command line's and the API's tests use."""

import random

MISSPELT = "variables: {chairs: {}}\ngoals:\n  sales:\n    expr: 3 chiars\n    sense: max\n    target: 5\n"


def market_split(rows=6, columns=50):
    """A problem of Cornuéjols and Dawande (1999): any choice is a plan, but a proof takes hours."""
    rng = random.Random(0)
    names = [f"x{j}" for j in range(columns)]
    shares = [{name: rng.randrange(1, 100) for name in names} for _ in range(rows)]
    return {
        "variables": {name: {"type": "binary"} for name in names},
        "goals": {
            f"g{i}": {"expr": row, "sense": "exact", "target": sum(row.values()) // 2}
            for i, row in enumerate(shares)
        },
    }


def knapsack(items=8):
    """An integer program whose aspiration differs in every draw, so that each needs a solve of its own."""
    rng = random.Random(0)
    weights, profits, risks = ({f"x{j}": rng.randrange(10, 100) for j in range(items)} for _ in range(3))
    utilities = {
        "grow": {"level": sum(profits.values()) * 0.7, "prior": 0.5, "likelihood": {"orders": 0.7}},
        "save": {"level": sum(profits.values()) * 0.2, "prior": 0.5, "likelihood": {"orders": 0.4}},
    }
    beliefs = {"utilities": utilities, "observed": {"orders": True}}
    return {
        "variables": {name: {"type": "binary"} for name in weights},
        "constraints": {"room": {"expr": weights, "max": sum(weights.values()) // 2}},
        "goals": {
            "profit": {"expr": profits, "sense": "max", "weight": 2, "beliefs": beliefs},
            "risk": {"expr": risks, "sense": "min", "target": 0},
        },
    }


def projects():
    """Six projects, of which a budget of 10 buys about half."""
    columns = ("project", "cost", "helped", "risk")
    rows = [
        ("Roof", 4, 50, 0.3),
        ("<b>Pool</b>", 5, 80, 0.9),
        ("Lane", 3, 30, 0.1),
        ("Hall", 2, 25, 0.2),
        ("Park", 6, 70, 0.4),
        ("Club", 1, 10, 0.3),
    ]
    return {
        "format": 2,
        "tables": {"projects": {"rows": [dict(zip(columns, row, strict=True)) for row in rows]}},
        "variables": {"pick": {"for": "p in projects", "type": "binary"}},
        "constraints": {"budget": "sum(p.cost * pick[p] for p in projects) <= 10"},
        "goals": {
            "helped": {"expr": "sum(p.helped * pick[p] for p in projects)", "sense": "max"},
            "risk": {"expr": "sum(p.risk * pick[p] for p in projects)", "sense": "min"},
        },
    }
