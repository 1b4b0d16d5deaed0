"""What holds for every kind of question in the registry."""

import sys
from pathlib import Path

import pytest

import aspira
from aspira import examples
from aspira.interview import KINDS, Entry, Interview, OneOf, Question, complete, prepare
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import Option
from aspira.io import loads
from service.pages import forms
from tests.aspira.interview.people import splitting

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_has_a_page_and_is_in_the_manual(name):
    assert (ROOT / "service/pages/templates/questions" / f"{name}.html").exists()
    for page in ("interview.md", "http.md"):
        assert f"`{name}`" in (ROOT / "docs" / page).read_text("utf-8"), f"Describe it in docs/{page}."


def typed(question):
    form = KINDS[question.kind].input_for(question)
    if isinstance(form, OneOf):
        return {"value": form.options[0].field}
    if fields := forms.option_fields(question):
        return dict.fromkeys(fields, str(100 / len(fields)))
    return {"value": forms.hundredths((question.min + question.max) / 2) if form.probability else "5"}


def answered(study):
    """By way of the pages' forms, each of which must show the answer as it was given."""
    interview = Interview(study, prepare(study, tries=8))
    while question := interview.question:
        interview = interview.answer(question.id, forms.read(question, typed(question)))
        entry = interview.entry(question.id)
        assert forms.read(question, forms.filled(entry)) == pytest.approx(entry.value)
        assert forms.stated(entry)
    return interview


def test_every_kind_goes_through_a_form_and_back():
    studies = (
        loads(examples.text("questionnaire")),
        aspira.load(splitting({"quantiles": "ask"}, {}, format=1, comparisons=1)),
    )
    kinds = {entry.question.kind for study in studies for entry in answered(study).entries}
    assert kinds == set(KINDS), "Have one of these studies ask the new kind."


class AmbitionKind(QuestionKind):
    """Its options come from the study, and what it changes bears on the weights."""

    name = "ambition"

    @classmethod
    def input_for(cls, question):
        return OneOf(tuple(Option(name, name, name, (name,)) for name in question.labels), "", "", "")

    def check(self, question, value):
        return value

    def entries(self):
        labels = {name: name for name in self.study.goals}
        question = Question(id="ambition-1", kind=self.name, text="", if_skipped="", topic="", labels=labels)
        return [Entry.of(question, self.answers)]

    @classmethod
    def apply(cls, revision, people):
        for one in people.values():
            revision.goals[one.answers["ambition-1"]]["target"] = 8


def test_a_kind_may_take_its_options_from_the_study_and_later_kinds_see_its_changes(monkeypatch):
    for module in ("aspira.interview.engine", "aspira.interview.completion", "service.pages.forms", __name__):
        monkeypatch.setitem(sys.modules[module].__dict__, "KINDS", {"ambition": AmbitionKind} | KINDS)
    goals = {name: {"expr": name, "sense": "max", "target": 2} for name in "xy"}
    document = {"variables": ["x", "y"], "constraints": {"c": "x + y <= 10"}, "normalize": "target"}
    goals = complete(answered(aspira.load(document | {"goals": goals}))).study.goals
    # Equal importances: the weights must undo the targets, by which the deviations are divided.
    assert goals["x"].weight / goals["y"].weight == pytest.approx(8 / 2)
