import json

import aspira
from aspira import examples


def test_a_what_if_is_kept_beside_its_input_and_never_over_it(cli, tmp_path):
    (source := tmp_path / "town.yaml").write_text(text := examples.text("portfolio"))
    changes = ["--limit", "money<=450000", "--limit", "fair_share[North]=2", "--force", "market hall"]
    changes += ["--weight", "Upkeep=3"]
    done = cli("what-if", source, *changes, "--json", "--keep", kept := tmp_path / "new.yaml")
    found = json.loads(done.out)
    assert (
        done.status,
        found["before"]["plan"]["fund[Market hall]"],
        found["after"]["plan"]["fund[Market hall]"],
    ) == (0, 0, 1)
    assert aspira.solve(kept).plan == found["after"]["plan"]
    assert [piece in kept.read_text() for piece in ("{budget: 450000}", "# With a file of your own")] == [
        True,
        True,
    ]
    assert (cli("what-if", source, *changes, "--keep", source).status, source.read_text()) == (2, text)


def test_a_what_if_without_a_plan_keeps_nothing(cli, tmp_path):
    kept, study = tmp_path / "new.yaml", examples.text("portfolio")
    done = cli("what-if", "-", "--parameter", "budget=1", "--keep", kept, study=study)
    assert (done.status, "That leaves no plan" in done.out, kept.exists()) == (1, True, False)
    for mistake in ([], ["--limit", "money"], ["--target", "Upkeep=low"], ["--observed", "rain"]):
        assert cli("what-if", "-", *mistake, study=study).status == 2


def test_why_not(cli):
    study = examples.text("suppliers")
    assert "Why not Elm Trading?" in cli("why-not", "-", "Elm Trading", study=study).out
    (found,) = json.loads(cli("why-not", "-", "Elm Trading", "--json", study=study).out)["reversals"]
    assert found["goals"] == {"Price": 51000, "Quality": 72, "Lead time": 30}
    assert cli("why-not", "-", "Oak", study=study).status == 2
