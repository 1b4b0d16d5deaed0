"""Hierarchical pooling against quadrature and closed forms. One file, so that a process compiles once."""

import importlib.abc
import sys

import numpy as np
import pytest
from scipy import special, stats

from aspira import StudyError, load
from aspira.inference import infer_all
from aspira.inference.beliefs.hierarchy import fit_panel
from aspira.inference.beliefs.netcdf import write_netcdf
from aspira.study import study_defaults

pytestmark = pytest.mark.xdist_group("pymc")

PATH = "goals.sales.beliefs"


def pooled(panel=(), grow=None, save=None, *, seed=0, draws=4000, format=1, **options):
    document = {
        "utilities": {"grow": {"level": 90, **(grow or {})}, "save": {"level": 30, **(save or {})}},
        "panel": {f"p{number}": person for number, person in enumerate(panel)},
        "pooling": "hierarchical",
    }
    goal = {"expr": "x", "sense": "max", "beliefs": document | options}
    study = load({"format": format, "variables": {"x": {"max": 100}}, "goals": {"sales": goal}})
    return fit_panel(infer_all(study)["sales"], study_defaults(study), seed=seed, draws=draws)


def says(prior=None, grow=None, save=None, **more):
    priors = (None, None) if prior is None else (prior, 1 - prior)
    utilities = zip(("grow", "save"), priors, (grow, save), strict=True)
    return {"utilities": {name: {"prior": p, "likelihood": said} for name, p, said in utilities}, **more}


def quadrature(answers, confidence):
    """The grid of a group's probability and concentration, and their posterior on it."""
    mean = special.expit(np.linspace(-12, 12, 1201))[:, None]
    logs = np.linspace(-5, 12, 341)
    k, density = np.exp(logs), stats.norm.logpdf(logs, np.log(30), 1.5)
    a, b = k * mean, k * (1 - mean)
    for p, n in zip(answers, confidence, strict=True):
        density = density + special.betaln(a + n * p, b + n * (1 - p)) - special.betaln(a, b)
    return mean, k, special.softmax(density)


@pytest.mark.parametrize(
    ("answers", "confidence"),
    [([0.2, 0.55, 0.7, 0.9, 0.63], [20, 5, 40, 20, 12.5]), ([0, 1, 1], [20] * 3), ([0, 0.01, 0], [20] * 3)],
    ids=["scattered", "certain", "rare"],
)
def test_one_probability_agrees_with_quadrature(answers, confidence):
    found = pooled([says(p, confidence=n) for p, n in zip(answers, confidence, strict=True)])
    mean, k, weight = quadrature(answers, confidence)
    centre = (weight * mean).sum()
    spread = np.sqrt((weight * (mean - centre) ** 2).sum())
    assert found.prior[0] == pytest.approx(min(centre, max(answers)), abs=spread / 8)
    for share in 0.05, 0.5, 0.95:
        edge = np.quantile(found.fit.draws.prior[:, 0], share)
        assert weight[mean[:, 0] < edge].sum() == pytest.approx(share, abs=0.04)
    assert weight[:, k / (1 + k) < found.fit.panel.agreement].sum() == pytest.approx(0.5, abs=0.06)
    own = (weight * (k * mean + confidence[0] * answers[0]) / (k + confidence[0])).sum()
    assert found.fit.panel.people["p0"].posterior["grow"] == pytest.approx(own, abs=0.01)
    assert found.fit.panel.people["p0"].stated["grow"] == pytest.approx(answers[0])
    assert found.warnings == []


@pytest.mark.parametrize("answers", [[0.1, 0.6, 0.7], [0.3, 0.5, 0.55, 0.6, 0.6, 0.65, 0.7, 0.7, 0.8, 0.85]])
def test_the_group_without_each_person_agrees_with_quadrature(answers):
    found = pooled([says(p) for p in answers])
    for number in range(len(answers)):
        mean, _, weight = quadrature(np.delete(answers, number), [20] * (len(answers) - 1))
        assert found.fit.without[f"p{number}"][1][0] == pytest.approx((weight * mean).sum(), abs=0.015)


def test_a_dirichlet_agrees_with_importance_sampling():
    answers = np.array([[0.5, 0.3, 0.2], [0.7, 0.3, 0.0], [0.2, 0.7, 0.1], [0.6, 0.35, 0.05]])
    panel = [
        {"utilities": {u: {"prior": p} for u, p in zip("abc", row, strict=True)}} for row in answers.tolist()
    ]
    found = pooled(panel, utilities={name: {"level": 1} for name in "abc"})
    rng = np.random.default_rng(0)
    mean, k = rng.dirichlet(np.ones(3), 100_000), rng.lognormal(np.log(30), 1.5, (100_000, 1))
    logs = sum(stats.dirichlet_multinomial.logpmf(np.round(20 * row), k * mean, 20) for row in answers)
    weight = special.softmax(logs - np.log(mean).sum(axis=1))
    assert found.prior == pytest.approx(weight @ mean, abs=0.008)


def test_noise_is_no_change_and_unanimity_stands():
    found = pooled([says(0.7, {"a": 0.8}, {"a": 0.4})] * 6 + [{}], observed={"a": True})
    assert found.posterior[0] == pytest.approx(0.56 / 0.68)
    assert found.fit.panel.agreement > 0.98
    assert len(found.fit.without) == 7
    for score, posterior in found.fit.without.values():
        assert (score == found.score).all()
        assert (posterior == found.posterior).all()
    assert found.fit.panel.people["p6"].stated is None


def test_one_person_keeps_their_answers(capfd):
    found = pooled([says(0.7)])
    assert found.posterior == pytest.approx([0.7, 0.3])
    assert (found.fit.without, found.fit.panel.people["p0"].apart) == ({}, False)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("panel", [[], [says(0.5), says(0.6), says(0.7)]], ids=["no panel", "panel"])
def test_the_study_answers_once(panel):
    found = pooled(
        panel, {"prior": 0.5, "likelihood": {"a": 0.8}}, {"prior": 0.5}, confidence=10, observed={}
    )
    draws = found.fit.draws.answers["utilities.grow.likelihood.a"]
    assert stats.kstest(draws, stats.beta(8, 2).cdf).pvalue > 0.001
    assert found.score[0] == pytest.approx(0.8 * found.prior[0])
    assert not found.fit.draws.score[:, 1].any()
    assert "utilities.save.likelihood.a" not in found.fit.draws.answers


def test_the_study_is_one_answer_for_all_who_are_silent():
    found = pooled([says(0.9), {}, {}, {}, {}], {"prior": 0.3}, {"prior": 0.7})
    mean, _, weight = quadrature([0.9, 0.3], [20, 20])
    assert found.prior[0] == pytest.approx((weight * mean).sum(), abs=0.02)
    assert found.fit.without["p0"][1] == pytest.approx([0.3, 0.7])


def test_what_everyone_is_certain_of_stays_certain():
    found = pooled([says(p, {"a": 1}, {"a": 0}) for p in (0.2, 0.4)], observed={"a": True})
    assert (found.fit.draws.posterior == [1, 0]).all()


def test_rare_answers_keep_their_ratio_and_are_warned_of():
    found = pooled([says(0.5, {"a": 9e-4}, {"a": 1e-4})] * 3, observed={"a": True})
    assert found.posterior == pytest.approx([0.9, 0.1])
    assert [warning.code for warning in found.warnings] == ["rare-answers"]


def test_dependent_draws_are_coherent_and_centred():
    grow, save = {"a": 0.6, "b": 0.3, "b | a": 0.45}, {"b": 0.5}
    found = pooled([says(0.5, grow, save, confidence=100)] * 4, observed={"b": True})
    a, b, given = (found.fit.draws.answers[f"utilities.grow.likelihood.{key}"] for key in grow)
    assert (a * given <= b).all()
    assert (a + b - a * given <= 1).all()
    assert [a.mean(), b.mean(), given.mean()] == pytest.approx([0.6, 0.3, 0.45], abs=0.01)
    assert found.posterior[0] == pytest.approx(0.3 / 0.8, abs=0.01)
    assert found.given["save"]["a"] == 0


def test_incoherent_answers_are_refused_by_name():
    with pytest.raises(StudyError, match="nearest coherent") as caught:
        pooled([says(0.5, {"a": 0.6, "b": 0.2, "b | a": 0.6})])
    assert caught.value.faults[0].path == f"{PATH}.panel.p0.utilities.grow.likelihood"


def test_too_many_probabilities_are_refused():
    with pytest.raises(StudyError, match="limit"):
        pooled([says(0.5, {f"f{j}": 0.5 for j in range(8)})], dependence="dependent")
    many = {f"u{i}": {"prior": 1 / 6, "likelihood": {f"f{j}": 0.5 for j in range(200)}} for i in range(6)}
    with pytest.raises(StudyError, match="1,205 free"):
        pooled([{"utilities": many}], utilities={name: {"level": 1} for name in many})


def test_a_majority_that_rests_on_one_person():
    panel = [says(0.5, {"a": 0.9}, {"a": 0.1}, observed={"a": seen}) for seen in (True, True, False)]
    found = pooled(panel)
    assert found.posterior[0] == pytest.approx(0.9, abs=0.02)
    assert found.fit.without["p0"][1][0] == pytest.approx(0.5, abs=0.02)
    assert [warning.code for warning in found.warnings] == ["observed-disputed"]


def test_the_fitted_pool_is_judged_and_not_the_linear_one():
    """Confidence rules a linear pool, but the fit counts people who differ about equally."""
    people = [says(0.05, confidence=1000), says(0.05), says(0.95), says(0.95)]
    found = pooled(people)
    assert [camp.people for camp in found.camps] == [["p0", "p1"], ["p2", "p3"]]
    (warning,) = found.warnings
    assert 0.3 < found.posterior[0] < 0.6
    assert (warning.code, f"pool to {found.posterior[0]:.0%}" in warning.message) == ("panel-split", True)


def test_a_fitted_pool_may_lie_outside_every_view():
    people = [says(0.95, {"s": 0.4}, {"s": 0.9}), says(0.3, {"s": 0.2}, {"s": 0.01})]
    found = pooled(people, observed={"s": True})
    (warning,) = (one for one in found.warnings if one.code == "pool-outside")
    assert f"a chance of {found.posterior[0]:.0%}" in warning.message


def test_an_inverted_scale_stands_apart():
    truth, rng = np.array([0.9, 0.8, 0.2, 0.1]), np.random.default_rng(0)
    rows = [*(rng.binomial(20, truth, (8, 4)) / 20), 1 - truth]
    found = pooled([says(0.5, dict(zip("abcd", row.tolist(), strict=True))) for row in rows])
    assert [who for who, member in found.fit.panel.people.items() if member.apart] == ["p8"]


def test_the_seed_decides_and_the_number_of_draws_does_not():
    panel = [says(0.4), says(0.7)]
    few, many, other = pooled(panel, draws=1), pooled(panel, draws=5000), pooled(panel, seed=2**64 - 1)
    assert (len(few.fit.draws), len(many.fit.draws)) == (1, 5000)
    assert (few.fit.panel, few.fit.diagnostics) == (many.fit.panel, many.fit.diagnostics)
    assert (few.posterior == many.posterior).all()
    assert (few.posterior != other.posterior).all()


def test_bad_chains_are_retried_and_then_warned_of(monkeypatch):
    from elicit.hierarchical import backend

    asked = []

    def stuck(data, *, seed, tune, draws, accept):
        asked.append(accept)
        apart = np.arange(4.0)[:, None] + np.random.default_rng(seed).normal(size=(4, draws)) / 10
        return np.repeat(apart[..., None], 64, axis=2), apart, apart > 3.2

    monkeypatch.setattr(backend, "sample", stuck)
    found = pooled([says(0.5)])
    assert asked == [0.85, 0.95, 0.99]
    assert {"high-rhat", "low-ess", "divergences"} <= {warning.code for warning in found.warnings}


def test_arviz_opens_the_file(tmp_path):
    found = pooled([says(0.4), says(0.7)])
    import arviz

    (file := tmp_path / "draws.nc").write_bytes(write_netcdf({"sales/año": found, "cost": pooled([says(1)])}))
    data = arviz.from_netcdf(str(file))
    saved = data.posterior["posterior"].sel(utility="sales/año.grow").values
    assert (saved == found.fit.draws.posterior[:, 0].reshape(4, 1000)).all()
    assert f"{PATH}.utilities.grow.prior" in data.posterior["answer"].values
    assert not data.sample_stats["diverging"].values.any()


@pytest.mark.parametrize(
    ("missing", "error", "says_so"),
    [("pymc", StudyError, r"pip install 'aspira\[hierarchical\]'"), ("other", ModuleNotFoundError, "other")],
)
def test_only_the_missing_extra_becomes_advice(monkeypatch, missing, error, says_so):
    class Lacking(importlib.abc.MetaPathFinder):
        def find_spec(self, name, path, target=None):
            if name == "elicit.hierarchical":
                raise ModuleNotFoundError(missing, name=missing)

    monkeypatch.delitem(sys.modules, "elicit.hierarchical", raising=False)
    monkeypatch.setattr(sys, "meta_path", [Lacking(), *sys.meta_path])
    with pytest.raises(error, match=says_so):
        pooled([says(0.5)])
