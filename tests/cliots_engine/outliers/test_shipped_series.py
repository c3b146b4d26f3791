"""Against R 4.2.2 with tsoutliers 0.6-10, on statsmodels' series and ours, so it always runs."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import elec_equip, nile
from statsmodels.tsa.arima.model import ARIMA

from cliots_engine.arima import Arima, Order
from cliots_engine.outliers import detect_outliers
from cliots_engine.outliers.patterns import Outlier, Patterns
from cliots_engine.outliers.regression import Regression
from cliots_engine.outliers.scan import robust_sigma
from tests.cliots_engine.switching.series import snapshot

NILE = nile.load_pandas().data.astype(int).set_index("year")["volume"]


@pytest.mark.parametrize(
    ("kind", "effects", "t_statistics"),
    [
        ("IO", (-359.12625, -400.32545), (-2.809955, -3.132315)),
        ("AO", (-209.16187, -406.02035), (-1.758157, -3.412895)),
        ("LS", (-315.73790, -98.56182), (-3.631488, -1.133618)),
        ("TC", (-298.56032, -273.56628), (-2.758322, -2.527409)),
    ],
)
def test_effects_and_t_statistics_in_1899_and_1913(kind, effects, t_statistics):
    """outliers.tstatistics(pars, residuals, delta=0.7) after arima(Nile, c(0, 1, 1))."""
    ma, sigma, at = -0.732942578287823, 127.804964480939, [28, 42]
    changes = ARIMA(np.diff(NILE), order=(0, 0, 1), trend="n").filter([ma, 1.0])
    # R's first residual comes from its diffuse start.
    residuals = np.append(1.12, changes.standardized_forecasts_error[0])
    assert robust_sigma(residuals) == pytest.approx(sigma, rel=1e-5)
    patterns = Patterns(Arima(Order(1, 0, 1), (1.0,), (ma,)), len(residuals))
    (products,), (squares,) = patterns.products([kind], residuals), patterns.sums_of_squares([kind])
    assert (products / squares)[at] == pytest.approx(effects, rel=1e-6)
    assert (products / np.sqrt(squares) / sigma)[at] == pytest.approx(t_statistics, abs=1e-6)


@pytest.mark.parametrize("critical_value", [3.5, None])
def test_the_nile_drops_in_1899(critical_value):
    """tso(Nile, types=c("AO","LS","TC"), cval=3.5), which also chooses white noise."""
    result = detect_outliers(NILE, critical_value)
    assert result.outliers[["period", "type"]].to_numpy().tolist() == [[1899, "LS"]]
    assert result.model.ar == result.model.ma == ()
    shift = np.where(NILE.index >= 1899, -247.777777777902, 0)
    np.testing.assert_allclose(result.corrected, NILE - shift, atol=1e-5)


def test_the_joint_estimate_under_a_seasonal_model():
    """R's arima with xreg and fixed coefficients, on the series and regressors differenced."""
    y = np.log(elec_equip.load_pandas().data.iloc[:, 0].to_numpy())
    model = Arima(Order(0, 1, 1, 0, 1, 1, 12), ma=(-0.3,), seasonal_ma=(-0.5,))
    regression = Regression(y, model, [Outlier(168, "LS"), Outlier(99, "AO")])
    np.testing.assert_allclose(regression.effects, [-0.173539772656, -0.008666128571], atol=1e-7)


@pytest.mark.parametrize("series", ["UNRATE", "IPMANSICS", "CLAIMSx"])
@pytest.mark.parametrize("end", ["2020-04", "2026-07"])
def test_april_2020_stands_out_then_and_now(series, end):
    result = detect_outliers(np.log(snapshot()[series][:end]), seasonal_period=1)
    assert pd.Period("2020-04") in set(result.outliers.period)
    assert not result.truncated
