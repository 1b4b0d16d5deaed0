"""The time of the fairest plan for 500 simulated people on 200 variables, in plain solves of the same study.

A plain solve has the same model and goals, with the people's pooled weights and levels but no people. Both
times are of a whole `aspira.solve`, in processor seconds over all threads.
"""

import sys
import time

import numpy as np
from models import production

import aspira

PEOPLE, VARIABLES, ROWS, GOALS = 500, 200, 40, 4


def studies(views, integer):
    """The plain study, and the same with people who each have importances and `views` of their own."""
    rng = np.random.default_rng(0)
    plain = production(VARIABLES, 1 if integer else ROWS, GOALS, choice="expected") | {"format": 2}
    if integer:  # Projects under one budget, each of which is taken whole or not at all.
        plain["variables"] = {name: {"type": "binary"} for name in plain["variables"]}
        for part in (*plain["constraints"].values(), *plain["goals"].values()):
            part["expr"] = {name: 20 * value for name, value in part["expr"].items()}
    ratings = rng.integers(1, 101, (PEOPLE, GOALS))
    people = {
        f"person {k}": {"importance": dict(zip(plain["goals"], row, strict=True))}
        for k, row in enumerate(ratings.tolist())
    }
    goals = {}
    for (name, goal), share in zip(
        plain["goals"].items(), (ratings.T / ratings.sum(axis=1)).mean(axis=1), strict=True
    ):
        goals[name] = {"expr": goal["expr"], "sense": "max"}
        goal["weight"], stances = float(share), goal["beliefs"]["utilities"]
        if views == "priors":
            panel = {
                person: {
                    "utilities": {
                        u: {"prior": p} for u, p in zip(stances, rng.dirichlet([2] * 3).tolist(), strict=True)
                    }
                }
                for person in people
            }
            goals[name]["beliefs"] = goal["beliefs"] | {"panel": panel}
        elif views == "quantiles":
            middle = stances["u1"]["level"]
            for own in people.values():
                low, high = (middle * np.sort(rng.uniform(0.6, 1.4, 2))).tolist()
                own.setdefault("quantiles", {})[name] = {"5%": low, "95%": high}
            del goal["beliefs"]
            goal["quantiles"] = goals[name]["quantiles"] = {"5%": 0.7 * middle, "95%": 1.3 * middle}
        else:
            goals[name]["beliefs"] = goal["beliefs"]
    return plain, plain | {"goals": goals, "people": people}


def seconds(document, times):
    study, spent = aspira.load(document), []
    for _ in range(times):
        start = time.process_time()
        result = aspira.solve(study)
        spent.append(time.process_time() - start)
    return min(spent), result


def main(integer):
    for views in ("none",) if integer else ("none", "priors", "quantiles"):
        plain, panel = studies(views, integer)
        times = 1 if integer else 5
        alone = seconds(plain, times)[0]
        for fairness in ("minimax",) if integer else ("none", "minimax"):
            together, result = seconds(panel | {"fairness": fairness}, times)
            print(
                f"own levels: {views:9} fairness: {fairness:7} {together / alone:5.1f} plain solves of "
                f"{alone:.3f} s. Worst regret {result.group.worst_regret:.3f}, {result.status}",
                flush=True,
            )


if __name__ == "__main__":
    main(integer="--integer" in sys.argv)
