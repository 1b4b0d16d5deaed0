"""Generated studies that the benchmarks share."""

import numpy as np

import aspira
from aspira.study import compile_study


def production(variables, rows, goals, *, levels=3, top=2.6, integer=False, choice="single", seed=0):
    """Products that each use five resources, and goals that each prize some of them and so conflict.

    A goal's stances ask for 50 to 100% of `top` times what it gets from an even plan, which uses every
    resource in full. Alone, a goal can reach about 2.6 times that.
    """
    rng, names = np.random.default_rng(seed), [f"x{j}" for j in range(variables)]
    uses = [{} for _ in range(rows)]
    for name in names:
        for i in rng.choice(rows, min(5, rows), replace=False):
            uses[i][name] = float(rng.integers(1, 20))
    document = {
        "variables": {name: {"max": 20, "type": "integer" if integer else "continuous"} for name in names},
        "constraints": {
            f"r{i}": {"expr": use, "max": 5 * sum(use.values())} for i, use in enumerate(uses) if use
        },
        "goals": {},
    }
    for g in range(goals):
        prized = rng.choice(names, max(2, variables // 3), replace=False).tolist()
        terms = {name: float(rng.integers(1, 20)) for name in prized}
        priors, even = rng.dirichlet(np.full(levels, 5)), 5 * sum(terms.values())
        stances = {
            f"u{u}": {"level": even * share, "prior": prior, "likelihood": {"sign": rng.uniform(0.2, 0.8)}}
            for u, (share, prior) in enumerate(zip(top * np.linspace(0.5, 1, levels), priors, strict=True))
        }
        beliefs = {"utilities": stances, "observed": {"sign": True}, "choice": choice}
        document["goals"][f"g{g}"] = {"expr": terms, "sense": "max", "weight": g + 1, "beliefs": beliefs}
    return document


def projects(count, budgets, goals, *, seed=0):
    """Binary projects, of which each budget pays for about half. The goals have no targets."""
    rng, names = np.random.default_rng(seed), [f"p{j}" for j in range(count)]

    def figures():
        return dict(zip(names, rng.integers(1, 100, count).tolist(), strict=True))

    costs = {f"budget{i}": figures() for i in range(budgets)}
    return {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in names},
        "constraints": {name: {"expr": cost, "max": sum(cost.values()) // 2} for name, cost in costs.items()},
        "goals": {f"g{g}": {"expr": figures(), "sense": "max"} for g in range(goals)},
    }


def lot_sizing(products, months, *, seed=0):
    """A production plan from tables. A product is made only in a month in which it is set up."""
    rng = np.random.default_rng(seed)
    items = [
        {"product": f"P{k}", "hours": h, "setup_hours": s, "setup_cost": c, "storage": w}
        for k, (h, s, c, w) in enumerate(
            rng.integers([1, 10, 100, 1], [4, 50, 1000, 6], (products, 4)).tolist()
        )
    ]
    units = rng.integers(20, 180, (products, months)).tolist()
    demand = [
        {"product": item["product"], "month": m, "units": own[m], "rest": sum(own[m:])}
        for item, own in zip(items, units, strict=True)
        for m in range(months)
    ]
    usual = sum(100 * item["hours"] + 0.4 * item["setup_hours"] for item in items)
    each, total = "p in products, m in months", "for p in products for m in months"
    return {
        "format": 2,
        "tables": {
            "products": {"rows": items},
            "months": list(range(months)),
            "demand": {"rows": demand, "key": ["product", "month"]},
        },
        "parameters": {"usual": usual},
        "variables": {
            "make": {"for": each},
            "stock": {"for": each},
            "setup": {"for": each, "type": "binary"},
            "overtime": {"for": "m in months", "max": "usual"},
        },
        "constraints": {
            "balance": {
                "for": each,
                "expr": "(stock[p, prev(m)] if m != first(months) else 0) + make[p, m]"
                " == demand[p, m].units + stock[p, m]",
            },
            "set_up": {"for": each, "expr": "make[p, m] <= demand[p, m].rest * setup[p, m]"},
            "time": {
                "for": "m in months",
                "expr": "sum(p.hours * make[p, m] + p.setup_hours * setup[p, m] for p in products)"
                " <= usual + overtime[m]",
            },
        },
        "goals": {
            "setups": {"expr": f"sum(p.setup_cost * setup[p, m] {total})", "sense": "min"},
            "storage": {"expr": f"sum(p.storage * stock[p, m] {total})", "sense": "min"},
            "overtime": {"expr": "sum(overtime[m] for m in months)", "sense": "min"},
        },
    }


def outside(folder, *, seed=0):
    """Studies on other people's data, from MIPLIB, Pabulib and Williams, with further goals made up."""
    rng, found = np.random.default_rng(seed), {}
    for name in ("flugpl", "lseu", "egout", "p0548"):
        document = {"format": 2, "model": str(folder / f"models/{name}.mps")}
        document["goals"] = {"cost": {"row": "objective", "sense": "min"}}
        model = compile_study(aspira.load(document)).model
        whole = [name for name, integer in zip(model.names, model.integer, strict=True) if integer]
        for g in range(2):
            terms = dict(zip(whole, rng.integers(1, 100, len(whole)).tolist(), strict=True))
            document["goals"][f"g{g}"] = {"expr": terms, "sense": ("max", "min")[g]}
        found[name] = document
    for name, budget in (("wesola", 1_011_308), ("wlochy", 1_719_224)):
        found[name] = {
            "format": 2,
            "tables": {"projects": str(folder / f"tables/warsaw/{name}.csv")},
            "variables": {"fund": {"for": "p in projects", "type": "binary"}},
            "constraints": {"money": f"sum(p.cost * fund[p] for p in projects) <= {budget}"},
            "goals": {
                word or "votes": {
                    "expr": f"sum(p.votes * fund[p] for p in projects if '{word}' in p.category)"
                    if word
                    else "sum(p.votes * fund[p] for p in projects)",
                    "sense": "max",
                }
                for word in ("", "education", "sport", "greenery")
            },
        }
    found["factory"] = _factory(folder / "tables/factory")
    return found


def _factory(folder):
    """Williams's factory plan, with a made-up set-up for each product in each month."""
    each, total = "p in products, m in months", "for p in products for m in months"
    return {
        "format": 2,
        "tables": {
            "products": str(folder / "products.csv"),
            "machines": str(folder / "machines.csv"),
            "months": ["Jan", "Feb", "Mar", "Apr", "May", "Jun"],
            "hours": {"file": str(folder / "hours.csv"), "key": ["machine", "product"], "default": 0},
            "down": {"file": str(folder / "down.csv"), "key": ["month", "machine"], "default": 0},
            "market": {"file": str(folder / "max_sales.csv"), "key": ["month", "product"]},
        },
        "variables": {
            "make": {"for": each},
            "setup": {"for": each, "type": "binary"},
            "stock": {"for": each, "max": 100},
            "sell": {"for": each, "max": "market[m, p].max_sales"},
        },
        "constraints": {
            "balance": {
                "for": each,
                "expr": "(stock[p, prev(m)] if m != first(months) else 0) + make[p, m]"
                " == sell[p, m] + stock[p, m]",
            },
            "set_up": {"for": each, "expr": "make[p, m] <= (market[m, p].max_sales + 100) * setup[p, m]"},
            "time": {
                "for": "k in machines, m in months",
                "expr": "sum(hours[k, p].hours * make[p, m] for p in products)"
                " <= 384 * (k.installed - down[m, k].down)",
            },
        },
        "goals": {
            "profit": {"expr": f"sum(p.profit * sell[p, m] {total})", "sense": "max"},
            "setups": {"expr": f"sum(setup[p, m] {total})", "sense": "min"},
            "stock": {"expr": f"sum(stock[p, m] {total})", "sense": "min"},
        },
    }


def uncertain(document, kind, *, seed=0):
    """The study with each goal's level in doubt, at 40, 70 or 100% of the way from its worst to its best.

    `stances` and `quantiles` are in format 2. With `probabilities`, the stances are in format 1.
    """
    rng, ranges = np.random.default_rng(seed), aspira.solve(document).goals
    for name, goal in document["goals"].items():
        levels = np.interp([0.4, 0.7, 1.0], [0, 1], [ranges[name].worst, ranges[name].best]).tolist()
        if kind == "quantiles":
            goal["quantiles"] = dict(zip(("5%", "50%", "95%"), sorted(levels), strict=True))
        else:
            stances = enumerate(zip(levels, rng.dirichlet([5, 5, 5]).tolist(), strict=True))
            goal["beliefs"] = {"utilities": {f"u{u}": {"level": x, "prior": p} for u, (x, p) in stances}}
    return document | {"format": 1 if kind == "probabilities" else 2, "normalize": "range"}
