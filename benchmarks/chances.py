"""Whether `chance_satisfied` is calibrated, and whether the default `choice` has the least loss.

Each of 500 generated studies has a truth, drawn from its own stated beliefs: a stance from the priors and
then the signs from that stance's likelihoods, or a level from the quantiles. The study is told the signs
alone. Nothing here uses Aspira's posteriors or penalties: a loss is worked out from the plan and the truth.
"""

import numpy as np
from models import production

import aspira

STUDIES, GOALS, SIGNS = 500, 6, ("first", "second")
CHOICES = ("expected", "single", "multi", "interval")


def stances(rng):
    """Three stances with their signs seen, and the one that is true."""
    priors, likelihoods = rng.dirichlet([2, 2, 2]), rng.uniform(0.05, 0.95, (3, len(SIGNS)))
    true = rng.choice(3, p=priors)
    utilities = {
        f"u{u}": {
            "prior": priors[u].item(),
            "likelihood": dict(zip(SIGNS, likelihoods[u].tolist(), strict=True)),
        }
        for u in range(3)
    }
    seen = (rng.random(len(SIGNS)) < likelihoods[true]).tolist()
    return {"utilities": utilities, "observed": dict(zip(SIGNS, seen, strict=True))}, true


def renamed(beliefs, goal):
    """With signs of the goal's own, since one name is one event."""
    for holder, key in [
        (beliefs, "observed"),
        *((own, "likelihood") for own in beliefs["utilities"].values()),
    ]:
        holder[key] = {f"{sign}_{goal}": value for sign, value in holder[key].items()}
    return beliefs


def generated(seed):
    """Goals with stances of their own, with the study's, and with quantiles; and each one's true level."""
    rng, truth = np.random.default_rng([seed, 1]), {}
    study = production(12, 6, GOALS, top=1, seed=seed) | {"format": 2}
    study["beliefs"], world = stances(rng)
    for g, (name, goal) in enumerate(study["goals"].items()):
        even = goal.pop("beliefs")["utilities"]["u2"]["level"]
        levels, goal["weight"] = np.sort(even * rng.uniform(0.2, 2.2, 3)).tolist(), rng.uniform(1, 4)
        if g < 2:
            goal["by_stance"], truth[name] = dict(zip(("u0", "u1", "u2"), levels, strict=True)), levels[world]
        elif g < 5:
            beliefs, true = stances(rng)
            for own, level in zip(beliefs["utilities"].values(), levels, strict=True):
                own["level"] = level
            goal["beliefs"], truth[name] = renamed(beliefs, name), levels[true]
        else:
            goal["quantiles"], (low, middle, high) = (
                dict(zip(("5%", "50%", "95%"), levels, strict=True)),
                levels,
            )
            chance = rng.random() - 0.5
            truth[name] = middle + chance / 0.45 * (high - middle if chance > 0 else middle - low)
    return study, truth


def main():
    said, happened, losses, stated = [], [], {choice: [] for choice in CHOICES}, []
    for seed in range(STUDIES):
        study, truth = generated(seed)
        for choice in CHOICES:
            for beliefs in (
                study["beliefs"],
                *(g["beliefs"] for g in study["goals"].values() if "beliefs" in g),
            ):
                beliefs |= {} if choice == "expected" else {"choice": choice}
            result = aspira.solve(study)
            goals = result.goals.items()
            losses[choice].append(
                sum(
                    study["goals"][name]["weight"]
                    * max(truth[name] - goal.value, 0)
                    / ((goal.best - goal.worst) or 1)
                    for name, goal in goals
                )
            )
            if choice == "expected":
                stated.append(result.expected_loss)
                said += [goal.chance_satisfied for _, goal in goals]
                happened += [goal.value >= truth[name] - 1e-6 for name, goal in goals]
    said, happened = np.array(said), np.array(happened)
    fifth = np.minimum(said * 5, 4).astype(int)
    for k in range(5):
        p, met = said[fifth == k], happened[fifth == k].mean()
        error = np.sqrt((p * (1 - p)).sum()) / len(p)
        print(f"fifth {k + 1}: {len(p):5} goals, said {p.mean():.1%}, met {met:.1%} ± {error:.1%}")
    print(f"The default's expected_loss is {np.mean(stated):.3f} on average.")
    for choice, own in losses.items():
        more = np.subtract(own, losses["expected"])
        error = more.std() / STUDIES**0.5
        print(f"{choice:9} true loss {np.mean(own):.3f}, which is {more.mean():+.3f} ± {error:.3f}")


if __name__ == "__main__":
    main()
