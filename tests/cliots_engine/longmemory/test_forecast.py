import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

from cliots_engine import EngineError
from cliots_engine.longmemory import Process, fit_arfima

Y = Process(d=0.3).simulate(60, seed=0)


@pytest.mark.parametrize("method", ["exact", "whittle", "css"])
@pytest.mark.parametrize("differences", [0, 1, 2])
def test_is_the_gaussian_conditional_distribution(method, differences):
    n, steps = 120, 15
    y = 2 + Process(d=0.25, ma=[0.5], sigma=3).simulate(n + differences, seed=1)
    for _ in range(differences):
        y = np.cumsum(y)
    fit = fit_arfima(y, order=(0, 1), method=method, differences=differences)

    # The differences are D y, so the levels have a Gaussian density of precision D' inv(S) D.
    operator = np.diff(np.eye(len(y) + steps), differences, axis=0)
    past, future = operator[:, : len(y)], operator[:, len(y) :]
    inverse = linalg.inv(linalg.toeplitz(fit.process.autocovariances(n + steps - 1)))
    covariance = linalg.inv(future.T @ inverse @ future)
    mean = covariance @ future.T @ inverse @ (fit.mean - past @ y)
    deviation = np.sqrt(np.diag(covariance))

    table = fit.forecast(steps, level=0.8)
    np.testing.assert_allclose(table["value"], mean, rtol=1e-7)
    np.testing.assert_allclose(table["standard_error"], deviation, rtol=1e-7)
    bounds = stats.norm.interval(0.8, mean, deviation)
    np.testing.assert_allclose(table[["lower", "upper"]].T, bounds, rtol=1e-6)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(63),
        pd.Index(np.arange(1900, 2215, 5), name="year"),
        pd.period_range("2000Q1", periods=63, freq="Q"),
        pd.DatetimeIndex(pd.date_range("2000-01-31", periods=63, freq="ME").to_numpy()),
        pd.date_range("2000-01-01", periods=63, freq="MS") + pd.Timedelta(days=14),
        pd.date_range("2000-01-03", periods=63, freq="B"),
    ],
)
def test_continues_the_index(index):
    assert list(fit_arfima(pd.Series(Y, index[:60])).forecast(3).index) == list(index[60:])


def test_numbers_the_steps_after_labels_with_no_pattern():
    table = fit_arfima(pd.Series(Y, [f"t{i}" for i in range(60)])).forecast(2)
    assert (table.index.name, list(table.index)) == ("step", [1, 2])


@pytest.mark.parametrize(
    ("steps", "level", "message"), [(0, 0.9, "steps is 0"), (3, 95, "below 1")]
)
def test_refuses_bad_arguments(steps, level, message):
    with pytest.raises(EngineError, match=message):
        fit_arfima(Y).forecast(steps, level)
