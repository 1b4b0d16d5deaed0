"""Illustrative studies in which two goals share 100 units, so that each plan can be worked by hand."""

BASE = {
    "format": 2,
    "variables": {"a": {"label": "Chairs"}, "b": {"label": "Tables"}},
    "constraints": {"all": "a + b <= 100"},
    "draws": 20,
}
PROFIT = {"expr": "a", "sense": "max", "label": "Profit", "unit": "EUR"}
JOBS = {"expr": "b", "sense": "max", "label": "Jobs"}


def believing(boom, if_boom=0.8, if_slump=0.4):
    return {
        "utilities": {
            "boom": {"prior": boom, "likelihood": {"orders": if_boom}},
            "slump": {"prior": round(1 - boom, 9), "likelihood": {"orders": if_slump}},
        }
    }


SHARED = BASE | {
    "goals": {
        "profit": PROFIT | {"weight": 3, "by_stance": {"boom": 70, "slump": 10}},
        "jobs": JOBS | {"by_stance": {"boom": 90, "slump": 20}},
    },
    "beliefs": {
        "utilities": {"boom": {"label": "A boom"}, "slump": {"label": "A slump"}},
        "observed": {"orders": True},
        "panel": {f"hopeful {k}": believing(0.9) for k in range(3)}
        | {f"wary {k}": believing(0.05) for k in range(4)},
    },
}

# Profit is raised while 3 P(level > a) > 1, so a is at the level's 2/3 quantile, which is 61.1.
QUANTILES = BASE | {
    "goals": {
        "profit": PROFIT | {"weight": 3, "quantiles": {"5%": 20, "50%": 50, "95%": 80}},
        "jobs": JOBS | {"target": 100},
    }
}

# The three get all of a, at a regret of 9/11 to the two. The fairest plan halves that.
GROUP = BASE | {
    "goals": {"profit": PROFIT, "jobs": JOBS},
    "people": {f"owner {k}": {"importance": {"profit": 100, "jobs": 10}} for k in range(3)}
    | {f"worker {k}": {"importance": {"profit": 10, "jobs": 100}} for k in range(2)},
}
