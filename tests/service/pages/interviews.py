"""A small study with every kind of question, and a way to be invited to it."""


def blank_study():
    """The two goals compete for 100 hours. Only `grow` leaves its likelihoods open."""
    hold = {"orders": 0.3, "prices": 0.4, "prices|orders": 0.5}
    return {
        "name": "Next season",
        "occasions": "seasons",
        "normalize": "range",
        "variables": {"making": {"label": "Making", "unit": "hours"}, "training": {"label": "Training"}},
        "constraints": {"hours": "making + training <= 100"},
        "goals": {
            "sales": {
                "expr": "making",
                "sense": "max",
                "label": "Sales",
                "unit": "chairs",
                "beliefs": {
                    "dependence": "dependent",
                    "factors": {"orders": "orders come early", "prices": "prices are holding"},
                    "utilities": {
                        "grow": {"label": "we should grow", "level": 90},
                        "hold": {"label": "we should hold", "level": 40, "likelihood": hold},
                    },
                },
            },
            "skill": {
                "expr": "training",
                "sense": "max",
                "label": "Skill",
                "beliefs": {
                    "confidence": 20,
                    "observed": {"hiring": True},
                    "utilities": {
                        "high": {"level": 80, "likelihood": {"hiring": 0.9}},
                        "some": {"level": 60, "likelihood": {"hiring": 0.5}},
                        "low": {"level": 20, "likelihood": {"hiring": 0.2}},
                    },
                },
            },
        },
    }


def two_open_stances():
    """Each sign of the first goal has a screen of two questions."""
    study = blank_study()
    del study["goals"]["sales"]["beliefs"]["utilities"]["hold"]["likelihood"]
    return study


class Guest:
    """Someone invited to a study, with the API's view of their interview."""

    def __init__(self, client, study, person="sales"):
        self.client = client
        made = client.post("/v1/studies", json=study)
        assert made.is_success, made.text
        self.study = f"/v1/studies/{made.json()['id']}"
        invitation = client.post(f"{self.study}/interviews", json={"person": person}).json()
        self.id, self.link = invitation["id"], f"/i/{invitation['token']}"
        self.api = f"/v1/interviews/{invitation['token']}"

    @property
    def state(self):
        return self.client.get(self.api).json()

    @property
    def form(self):
        """The address of the current question."""
        return f"{self.link}/questions/{self.state['question']['id']}"

    def answer(self, *values):
        for value in values:
            address = f"{self.api}/answers/{self.state['question']['id']}"
            body = {"skip": True} if value is None else {"value": value}
            self.client.put(address, json=body).raise_for_status()


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


UP_TO_THE_CONDITIONAL = (False, False, {"grow": 0.7, "hold": 0.3}, 0.6, 0.8)
"""With 60 and 80 in 100, at least 40 of the 60 have both signs: the conditional is from 2/3 to 1."""
