"""Comparisons through the API, and the job that finds plans when solves are slow."""

import json
from functools import partial

import pytest
import sqlalchemy as sa

from aspira.interview import InterviewSetup, prepare
from service.store.tables import jobs, versions
from tests.aspira.inference.studies import curved
from tests.service.calls import eventually, go_through, invite, ok, problem, put, store


def prefers_south(question):
    if question["kind"] != "comparison":
        return None
    first, second = (plan["south"] + 0.05 * (plan["north"] + plan["east"]) for plan in question["options"])
    return int(second > first)


def is_comparison(question):
    return question["kind"] == "comparison"


def test_choices_alone_lead_to_the_persons_own_best_plan(api):
    address = store(api, curved(comparisons=8).to_dict())
    interview = invite(api, address)
    question = go_through(api, interview, prefers_south, until=is_comparison)["question"]
    assert [set(plan) for plan in question["options"]] == [{"north", "south", "east"}] * 2
    problem(put(api, interview, question, 2), 422)
    assert ok(put(api, interview, question, "equal")) == ok(put(api, interview, question, "equal"))
    ok(put(api, interview, question, prefers_south(question)))
    go_through(api, interview, prefers_south)
    own, pooled = ok(api.get(f"{interview}/result")), ok(api.get(f"{address}/result"))
    assert own["goals"]["south"]["value"] == pytest.approx(9 + 8)
    assert pooled["plan"] == own["plan"]


@pytest.fixture
def slow_to_solve(monkeypatch):
    """A study is stored after only a few plans, as if there had been no time for more."""

    async def run_here(runner, function, *arguments):
        return function(*arguments)

    monkeypatch.setattr("service.workers.runner.RequestRunner.run", run_here)
    monkeypatch.setattr("service.app.tasks.versions.prepare", partial(prepare, tries=3))


def stored(client, column):
    with client.app.state.services.database.engine.connect() as connection:
        return connection.execute(sa.select(column)).scalars().all()


def test_a_job_finds_more_plans_without_changing_an_open_question(make_client, database_url, slow_to_solve):
    with make_client(database_url=database_url, concurrent_jobs=0) as front:
        address = store(front, curved(comparisons=8).to_dict())
        interview = invite(front, address)
        before = go_through(front, interview, prefers_south, until=is_comparison)
        few = InterviewSetup.model_validate_json(*stored(front, versions.c.groundwork)).pool.plans

        # Removing someone's answers drops the jobs that hold them, and this one holds none.
        other = ok(front.post(f"{address}/interviews", json={"person": "finance"}))
        go_through(front, f"/v1/interviews/{other['token']}", prefers_south)
        assert "only a few plans" in ok(front.get(f"/v1/interviews/{other['token']}"))["progress"]["note"]
        front.portal.call(front.app.state.services.interviews.remove, address.split("/")[-1], other["id"])

        with make_client(database_url=database_url) as back:
            eventually(lambda: stored(front, jobs.c.state) == ["done"])
            assert ok(back.get(interview)) == ok(front.get(interview)) == before
            many = json.loads(*stored(front, versions.c.groundwork))["pool"]["plans"]
            assert many[: len(few)] == few
            assert len(many) > len(few)

            shown = []
            go_through(front, interview, lambda question: shown.append(question) or prefers_south(question))
            assert any(plan not in few for question in shown for plan in question["options"])
            assert ok(back.get(interview)) == ok(front.get(interview))
