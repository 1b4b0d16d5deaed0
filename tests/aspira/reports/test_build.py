"""What a report holds, against answers worked by hand."""

import subprocess
import sys

import pytest
import yaml

import aspira
from aspira import examples
from aspira.reports.explain import sensitivity
from aspira.results import Notice


def aim(prior=0.6, grow=0.8 * 0.7, save=0.1 * 0.4):
    return (8 * prior * grow + 2 * (1 - prior) * save) / (prior * grow + (1 - prior) * save)


def example(name):
    return aspira.load(yaml.safe_load(examples.text(name)))


def trials(report, kind, **where):
    (one,) = (
        one
        for one in report.sensitivities
        if one.kind == kind and all(getattr(one.question or one, k) == v for k, v in where.items())
    )
    return {trial.setting: trial.goals for trial in one.trials}


def test_the_result_is_that_of_solve(made, shop):
    assert made.result == aspira.solve(aspira.load(shop))
    assert not made.provenance.draws_by_default


def test_each_changed_answer_gives_the_plan_worked_by_hand(made):
    def sales(**where):
        return {value: goals["sales"] for value, goals in trials(made, "answer", **where).items()}

    assert sales(utility="grow", key=None) == pytest.approx({0.5: aim(0.5), 0.7: aim(0.7)})
    assert sales(utility="save", key="orders") == pytest.approx({0.0: 8, 0.2: aim(save=0.2 * 0.4)})
    assert sales(utility=None, key="orders") == pytest.approx({False: aim(grow=0.2 * 0.7, save=0.9 * 0.4)})


def test_a_weight_moves_the_plan_only_when_it_passes_the_other(made):
    assert trials(made, "weight", goal="sales") == {
        0.5: pytest.approx({"sales": 1, "rest": 9}),
        2.0: pytest.approx({"sales": aim(), "rest": 10 - aim()}),
    }


def test_trade_offs_are_the_efficient_plans_of_brute_force():
    report = aspira.report(example("ustun-1"))
    plans = [(a, b, 2 * a + 3 * b) for a in range(11) for b in range(21) if 0.6 * a + b <= 20.5]
    front = {p for p in plans if not any(q != p and all(map(int.__ge__, q, p)) for q in plans)}
    found = {tuple(map(round, plan.values())) for one in report.trade_offs for plan in one.plans}
    assert len(found) > 2
    assert found <= front
    for one in report.trade_offs:
        (held,) = report.result.goals.keys() - set(one.goals)
        assert all(plan[held] >= report.result.goals[held].value for plan in one.plans)

    def cost(plan, beta):
        gaps = [(w, level - value) for w, level, value in zip((2, 1, 1), (6.5, 7.5, 7.5), plan, strict=True)]
        return sum(beta * abs(gap) + w * gap for w, gap in gaps)

    betas = trials(report, "beta")
    assert len(betas) > 3
    for beta, goals in betas.items():
        assert cost(goals.values(), beta) == pytest.approx(min(cost(plan, beta) for plan in plans))


def test_a_study_without_draws_gets_some_and_is_told(shop):
    del shop["draws"]
    report = aspira.report(aspira.load(shop))
    assert report.result.robustness.draws == report.provenance.draws == 500
    assert "asks for no draws, so this report made 500" in report.to_html()


def test_incoherent_answers_fall_back_to_no_draws_unless_draws_are_asked_for():
    study = example("abbasian-dependent")
    report = aspira.report(study)
    assert report.result == aspira.solve(study)
    assert "incoherent" in report.omissions["draws"]
    assert "without end" in report.omissions["trade-offs"]
    with pytest.raises(aspira.StudyError, match="incoherent"):
        aspira.report(study.revised(draws=10))


def test_what_time_cuts_short_is_left_out_and_said(shop, monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_SECONDS", 0.0)
    report = aspira.report(aspira.load(shop))
    assert (report.result.status, report.sensitivities, report.trade_offs) == ("optimal", [], [])
    page = report.to_html()
    assert page.count("Time ran out before any") == 3
    assert "No goal moves" not in page


def test_notices_come_first_and_progress_is_told(shop):
    notice, told = Notice(code="skipped", path="goals", message="A question was skipped."), []
    report = aspira.report(aspira.load(shop), notices=[notice], progress=lambda *step: told.append(step))
    assert report.result.warnings[0] == notice
    assert {"Solving the draws", "Trying other weights"} <= {doing for doing, _ in told}
    assert all(0 <= share <= 1 for _, share in told)


def test_the_hash_follows_the_study_and_its_model_but_not_its_layout(tmp_path):
    def digest(limit, study="model: m.lp\ngoals: {g: {row: objective}}"):
        (tmp_path / "m.lp").write_text(f"Maximize\n obj: x\nSubject To\n c: x <= {limit}\nEnd\n")
        (tmp_path / "s.yaml").write_text(study)
        return aspira.report(aspira.load(tmp_path / "s.yaml")).provenance.study_hash

    assert digest(4) == digest(4, "# A note\ngoals:\n  g:\n    row: objective\nmodel: m.lp") != digest(5)


def test_importing_the_library_loads_no_report():
    code = "import sys, aspira; print([m for m in ('aspira.reports', 'matplotlib') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
