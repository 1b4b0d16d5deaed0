import json

import pytest

import aspira


@pytest.fixture
def source(tmp_path, study):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(study))
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "yml", "JSON"])
def test_the_suffix_gives_the_format(cli, source, suffix):
    target = source.with_name(f"out.{suffix}")
    assert cli("export", source, "-o", target).status == 0
    assert aspira.solve(aspira.load(target)).goals["sales"].value == pytest.approx(80)
    assert set(source.parent.iterdir()) == {source, target}


def test_text_goes_to_standard_output_and_can_be_piped_back(cli, study):
    text = cli("export", "-", "--to", "csv", "--method", "chebyshev", study=study).out
    result = json.loads(cli("solve", "-", "--json", study=text).out)
    assert (result["method"], result["achievement"]) == ("chebyshev", [pytest.approx(10)])


def test_a_csv_file_has_a_locale_and_its_reading_is_shown(cli, study):
    exported = cli("export", "-", "--to", "csv", "--locale", "de", study=study)
    assert (exported.out.startswith("Name;"), exported.err) == (True, "")
    solved = cli("solve", "-", "--json", study=exported.out)
    assert "sales (max)" in solved.err
    assert "sales (max)" not in solved.out


def test_the_input_is_never_overwritten(cli, source):
    before, link = source.read_bytes(), source.with_name("link.yaml")
    link.symlink_to(source)
    for target in (source, link):
        outcome = cli("export", source, "-o", target)
        assert (outcome.status, source.read_bytes()) == (2, before)
        assert "is an input" in outcome.err


def test_nor_is_its_model(cli, tmp_path, model_study):
    (tmp_path / "plan.yaml").write_text(model_study[0])
    (tmp_path / "shop.lp").write_text(model_study[1])
    assert cli("export", tmp_path / "plan.yaml", "-o", tmp_path / "shop.lp").status == 2
    assert (tmp_path / "shop.lp").read_text() == model_study[1]


def test_a_failed_write_leaves_the_old_file(cli, source, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    target = source.with_name("out.csv")
    target.write_text("old")
    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in cli("export", source, "-o", target).err
    assert target.read_text() == "old"
    assert set(source.parent.iterdir()) == {source, target}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--to", "pdf"], "not a format"),
        (["-o", "out.pdf"], "names no format"),
        (["-o", "out.csv", "--to", "lp"], "would hold lp"),
        (["-o", "missing/out.csv"], "Cannot write"),
    ],
)
def test_bad_arguments(cli, source, monkeypatch, arguments, message):
    monkeypatch.chdir(source.parent)
    outcome = cli("export", source, *arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_an_uploaded_workbook_is_solved(client, study):
    data = aspira.export(aspira.load(study), "xlsx")
    response = client.post("/v1/solve", files={"study": ("plan.xlsx", data)})
    assert response.json()["goals"]["sales"]["value"] == pytest.approx(80)


def test_a_table_is_never_overwritten(cli, tmp_path):
    (table := tmp_path / "works.csv").write_text(before := "Item,Cost\nRoof,5\n")
    (study := tmp_path / "plan.yaml").write_text(
        "tables: {works: works.csv}\nvariables: [x]\ngoals: {least: {expr: x, sense: min}}"
    )
    outcome = cli("export", study, "-o", table)
    assert (outcome.status, table.read_text()) == (2, before)
    assert "is an input" in outcome.err
