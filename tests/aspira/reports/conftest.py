import copy

import pytest

import aspira

# Ten hours are shared between x and y. Sales weighs more, so the plan is x = its aspiration, y = the rest.
SHOP = {
    "format": 1,
    "name": "Shop",
    "variables": {"x": {"label": "Chairs", "unit": "pieces"}, "y": {}},
    "constraints": {"hours": "x + y <= 10"},
    "goals": {
        "sales": {
            "expr": "x",
            "sense": "max",
            "weight": 3,
            "beliefs": {
                "utilities": {
                    "grow": {"level": 8, "prior": 0.6, "likelihood": {"orders": 0.8, "rival": 0.3}},
                    "save": {"level": 2, "prior": 0.4, "likelihood": {"orders": 0.1, "rival": 0.6}},
                },
                "observed": {"orders": True, "rival": False},
            },
        },
        "rest": {"expr": "y", "sense": "max", "weight": 2, "target": 9},
    },
    "draws": 60,
}


@pytest.fixture
def shop():
    return copy.deepcopy(SHOP)


@pytest.fixture(scope="session")
def made():
    return aspira.report(aspira.load(SHOP))
