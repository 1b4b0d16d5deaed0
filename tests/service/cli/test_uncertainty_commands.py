import json

import pytest


def test_draws_are_shown_in_words_and_leave_json_clean(cli, study):
    study["goals"]["cost"] = {
        "expr": "chairs + 2 tables + stools",
        "sense": "min",
        "target": 0,
        "weight": 0.5,
    }
    study["constraints"] = {}
    words = cli("solve", "-", "--draws", 200, study=study).words
    for phrase in ("How sure", "200 draws", "is enough", "Likely range", "Rival A", "Worth asking again"):
        assert phrase in words
    outcome = cli("solve", "-", "--draws", 20, "--json", study=study)
    assert (json.loads(outcome.out)["robustness"]["draws"], outcome.err) == (20, "")


def test_a_panel_comes_from_a_table(cli, study, tmp_path):
    table = tmp_path / "answers.csv"
    table.write_text(
        "person,goal,utility,prior\nsales,sales,grow,0.9\nsales,sales,save,0.1\nfinance,sales,grow,0.5\nfinance,sales,save,0.5\n"
    )
    found = json.loads(cli("elicit", "-", "--json", "--panel", table, study=study).out)
    assert found["goals"]["sales"]["utilities"]["grow"]["prior"] == pytest.approx(0.7)
    assert cli("solve", "-", "--panel", tmp_path / "none.csv", study=study).status == 2


def test_netcdf_needs_a_hierarchical_panel(cli, study, tmp_path):
    outcome = cli("export", "-", "-o", tmp_path / "draws.nc", study=study)
    assert (outcome.status, "pooling: hierarchical" in outcome.err) == (2, True)
