import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import norm
from statsmodels.tsa.ar_model import AutoReg

from cliots_engine import EngineError, _climb
from cliots_engine.cycle import extreme_months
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


@pytest.mark.parametrize("last", ["1976-05", "1999-07", "2009-05", "2021-11"])
@pytest.mark.parametrize("name", ["UNRATE", "IPMANSICS", "CLAIMSx"])
def test_so_are_their_earlier_stretches_once_screened(name, last):
    y = growth(name).loc[:last].to_numpy()
    screened = np.where(extreme_months(y, 5, 3), np.nan, y)
    assert fit_switching(screened, overlap=COMPONENTS[name][0]).health.problems == ()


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
    assert "rare" in fit.health.problem_kinds


@pytest.mark.parametrize("name", COMPONENTS)
def test_levels_are_named_as_levels(name):
    health = fit_switching(series.snapshot()[name]).health
    assert "looks like a level" in health.problems[0]
    assert health.problem_kinds[0] == "level"
    assert len(health.problem_kinds) == len(health.problems)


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


@pytest.mark.parametrize("phi", [0.3, 0.5, 0.7, 0.9])
@pytest.mark.parametrize("months", [150, 600])
def test_one_regime_with_memory_is_not_healthy(phi, months):
    draws = lfilter([1], [1, -phi], np.random.default_rng(0).normal(size=(60, months)))
    healths = [fit_switching(y).health for y in draws]
    assert sum(health.ok for health in healths) <= 3
    assert any("One regime with a memory" in repr(health) for health in healths)
    assert any(health.problem_kinds == ("memory",) for health in healths)


@pytest.mark.parametrize(
    "model",
    [
        SwitchingModel(regimes=3),
        SwitchingModel(order=1, form="mean"),
        SwitchingModel(errors="student"),
    ],
    ids=str,
)
def test_nor_is_that_with_options(model):
    rng, shape = np.random.default_rng(0), (10, 400)
    shocks = rng.standard_t(4, shape) if model.errors == "student" else rng.normal(size=shape)
    assert not any(fit_switching(y, model).health.ok for y in lfilter([1], [1, -0.7], shocks))


def test_the_gain_is_that_over_statsmodels_autoregression():
    y, _ = series.simulate(series.parameters())
    fit, lagged = fit_switching(y), fit_switching(y, SwitchingModel(order=2))
    # The autoregression is given the first month, so the fit must be too.
    shares = fit.expected_durations / fit.expected_durations.sum()
    first = np.log(shares @ norm.pdf(y[0], fit.means, fit.sigmas))
    assert fit.health.gain == pytest.approx(fit.log_likelihood - first - AutoReg(y, 1).fit().llf)
    assert lagged.health.gain == pytest.approx(lagged.log_likelihood - AutoReg(y, 2).fit().llf)


def test_real_regimes_may_have_autocorrelated_errors():
    truth = series.parameters(
        SwitchingModel(order=1, form="mean"), means=(-3, 1), autoregression=(0.6,)
    )
    assert all(fit_switching(series.simulate(truth, 500, seed)[0]).health.ok for seed in range(10))


@pytest.mark.parametrize("span", [3, 5, 12])
def test_overlap_is_read_from_the_series_and_is_no_cycle_by_itself(span):
    walks = np.random.default_rng(0).normal(size=(20, 700)).cumsum(axis=1)
    healths = [fit_switching(walk[span:] - walk[:-span]).health for walk in walks]
    assert {health.overlap for health in healths} == {span}
    if span < 12:
        assert sum("overlap" in health.problem_kinds for health in healths) >= 16


@pytest.mark.parametrize("name", ["UNRATE", "IPMANSICS", "CLAIMSx"])
def test_overlap_refuses_no_release_day(reference_data, name):
    rows = pd.read_csv(reference_data / "real-time/us_release_days.csv.gz")
    rows = rows[rows["series_id"] == name]
    days = rows.loc[rows["vintage_date"] >= "1976-06", "vintage_date"].unique()
    for day in [*days[::25], "2015-02-12"]:
        known = rows[rows["vintage_date"] <= day].drop_duplicates("period", keep="last")
        levels = known.set_index(pd.PeriodIndex(known["period"], freq="M"))["value"].sort_index()
        y = growth(name, levels.to_frame(name)).to_numpy()
        screened = np.where(extreme_months(y, 5, 3), np.nan, y)
        assert fit_switching(screened, overlap=COMPONENTS[name][0]).health.problems == (), day


@pytest.mark.parametrize("overlap", [0, 2.5, 400])
def test_a_bad_overlap_is_explained(overlap):
    with pytest.raises(EngineError, match=f"overlap is {overlap}"):
        fit_switching(growth("UNRATE"), overlap=overlap)


@pytest.mark.parametrize("sigmas", [(1, 4), (2.5, 1)])
def test_regimes_that_differ_only_in_variance_are_separated(sigmas):
    model, stays = SwitchingModel(variance="switching"), ((0.97, 0.03), (0.03, 0.97))
    truth = series.parameters(model, means=(0, 0), sigmas=sigmas, transition=stays)
    for seed in range(5):
        assert fit_switching(series.simulate(truth, 500, seed)[0], model).health.problems == ()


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
    assert "exact_fit" in fit.health.problem_kinds
    assert np.isfinite(fit.smoothed).all()


def test_a_search_cut_short_is_reported(monkeypatch):
    monkeypatch.setattr(_climb, "_MOST_STEPS", 1)
    y, _ = series.simulate(series.parameters(SwitchingModel(regimes=3)))
    assert "did not converge" in fit_switching(y, SwitchingModel(regimes=3)).health.problems[0]
