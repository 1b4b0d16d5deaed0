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
