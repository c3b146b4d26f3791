import numpy as np
import pytest

from cliots_engine import _climb
from cliots_engine.switching import SwitchingModel, fit_switching
from tests.cliots_engine.switching import series
from tests.cliots_engine.switching.series import COMPONENTS, growth, without_2020

pytestmark = pytest.mark.filterwarnings("error")


def test_it_counts_observed_months_and_episodes():
    means = np.repeat([1.0, -4, 1, -4, 1], [40, 10, 30, 15, 25])
    y = means + np.random.default_rng(0).normal(0, 0.5, 120)
    y[45] = np.nan
    health = fit_switching(y).health
    assert (health.months, health.episodes, health.problems) == ((24, 95), (2, 3), ())
    assert health.separation == pytest.approx(10, rel=0.1)
    assert health.starts_agreed >= 2


@pytest.mark.parametrize("name", COMPONENTS)
def test_real_components_are_healthy_without_2020(name):
    assert fit_switching(without_2020(growth(name))).health.problems == ()


@pytest.mark.parametrize("month", ["1999-08", "2002-07", "2009-06", "2016-03", "2021-12"])
def test_so_are_earlier_vintages(vintage_folder, month):
    levels = series.vintage(vintage_folder / f"{month}.csv")
    for name in levels.columns.intersection(list(COMPONENTS)):
        assert fit_switching(without_2020(growth(name, levels))).health.problems == (), name


def test_a_regime_captured_by_2020_is_caught():
    fit = fit_switching(growth("UNRATE"))
    assert fit.means[0] == pytest.approx(-1.11, abs=0.01)
    assert not fit.health.ok
    assert "Regime 0 holds 5 month(s) in 1 episode(s)" in repr(fit.health)


@pytest.mark.parametrize("name", COMPONENTS)
def test_levels_are_named_as_levels(name):
    assert "looks like a level" in fit_switching(series.snapshot()[name]).health.problems[0]


def test_regimes_far_from_zero_are_not_taken_for_a_level():
    y, _ = series.simulate(series.parameters(means=(100, 110)))
    assert fit_switching(y).health.ok


@pytest.mark.parametrize("months", [60, 750])
def test_noise_is_not_healthy(months):
    rng = np.random.default_rng(0)
    normal = [fit_switching(rng.normal(size=months)).health for _ in range(100)]
    heavy_tailed = [fit_switching(rng.standard_t(3, months)).health for _ in range(100)]
    assert not any(health.ok for health in normal + heavy_tailed)
    # Chance separates up to 1% of samples, whose regimes are then too rare or too brief.
    assert sum("not separated" in repr(health) for health in normal) >= 97


@pytest.mark.parametrize(
    "model",
    [SwitchingModel(regimes=3), SwitchingModel(order=1), SwitchingModel(errors="student")],
    ids=str,
)
def test_nor_is_it_with_options(model):
    y = np.random.default_rng(1).normal(size=200)
    assert "not separated" in fit_switching(y, model).health.problems[0]


def test_two_clusters_in_random_order_are_not_a_cycle():
    rng = np.random.default_rng(0)
    for _ in range(10):
        y = rng.choice([-3, 3], 300) + rng.normal(size=300)
        assert "a phase of a cycle needs" in fit_switching(y).health.problems[0]


def test_a_series_that_alternates_has_no_phases():
    y = np.tile([-3, 3], 50) + np.random.default_rng(0).normal(size=100)
    assert "lasts 1.0 months" in fit_switching(y).health.problems[0]


@pytest.mark.parametrize(
    "model", [SwitchingModel(), SwitchingModel(variance="switching", errors="student")], ids=str
)
@pytest.mark.parametrize(
    "y", [np.tile(np.repeat([-1.0, 1.0], 20), 3), np.eye(100)[50]], ids=["two values", "one spike"]
)
def test_an_exact_fit_is_reported_not_raised(y, model):
    fit = fit_switching(y, model)
    assert any("sigma is near zero" in problem for problem in fit.health.problems)
    assert np.isfinite(fit.smoothed).all()


def test_a_search_cut_short_is_reported(monkeypatch):
    monkeypatch.setattr(_climb, "_MOST_STEPS", 1)
    y, _ = series.simulate(series.parameters(SwitchingModel(regimes=3)))
    assert "did not converge" in fit_switching(y, SwitchingModel(regimes=3)).health.problems[0]
