import json

from tests.service.studies import projects


def test_the_front_as_a_table_and_as_json(cli):
    found = json.loads(cli("front", "-", "--json", study=projects()).out)
    assert (found["complete"], found["points"][0]["goals"]["helped"]) == (True, 140)
    words = cli("front", "-", "--plan", 1, study=projects()).words
    assert f"The front is complete: it has {len(found['points'])} plans." in words
    assert "1 140 1.5 Roof; <b>Pool</b>; Club" in words
    assert "Left out: Lane, Hall, Park." in words
    assert "not the whole front: it shows 3 plans" in cli("front", "-", "--points", 3, study=projects()).words


def test_no_front_and_no_such_plan_are_failures(cli):
    outcome = cli("front", "-", study=projects() | {"constraints": {"none": 'pick["Roof"] >= 2'}})
    assert (outcome.status, "No plan meets the constraints" in outcome.words) == (1, True)
    outcome = cli("front", "-", "--plan", 99, study=projects())
    assert (outcome.status, "There is no plan 99" in outcome.err) == (2, True)
