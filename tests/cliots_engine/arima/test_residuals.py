import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import acorr_breusch_godfrey, acorr_ljungbox
from statsmodels.stats.stattools import jarque_bera

from cliots_engine import EngineError
from cliots_engine.arima import Arima, Order, check_residuals
from cliots_engine.arima.estimation import estimate
from cliots_engine.arima.recursions import whitened


def test_agrees_with_statsmodels():
    e = np.random.default_rng(0).standard_t(8, 200)
    checks = check_residuals(e)
    godfrey = acorr_breusch_godfrey(OLS(e, np.ones(200)).fit(), 4, result_object=False)
    for ours, theirs in [
        (checks.ljung_box, acorr_ljungbox(e, [10]).iloc[0]),
        (checks.breusch_godfrey, godfrey),
        (checks.normality, jarque_bera(e)),
    ]:
        assert [ours.statistic, ours.p_value] == pytest.approx(list(theirs)[:2], abs=1e-8)
    assert "Breusch-Godfrey" in str(checks)


def test_ljung_box_spans_two_seasons_less_the_coefficients():
    e = np.random.default_rng(0).normal(size=200)
    model = Arima(Order(0, 1, 1, 0, 1, 1, 12), ma=(-0.4,), seasonal_ma=(-0.6,))
    expected = acorr_ljungbox(e, [24], model_df=2).lb_pvalue.item()
    assert check_residuals(e, model).ljung_box.p_value == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("ma", "low", "high"), [([1, 0.6], 0.02, 0.09), ([1, 0.6, 0.5], 0.9, 1)])
def test_a_right_model_is_rarely_rejected_and_a_wrong_one_mostly(ma, low, high):
    rng, p_values = np.random.default_rng(1), []
    for _ in range(300):
        y = lfilter(ma, [1], rng.normal(size=200))
        model = estimate(y, Order(q=1)).model
        residuals = whitened(*model.polynomials(), y[:, None])[0][:, 0]
        residuals[70] = np.nan
        checks = check_residuals(residuals, model)
        p_values.append((checks.ljung_box.p_value, checks.breusch_godfrey.p_value))
    assert all(low <= rate <= high for rate in np.mean(np.less(p_values, 0.05), axis=0))


def test_too_few_residuals_are_refused():
    with pytest.raises(EngineError, match=r"has 5 values.*needs 8"):
        check_residuals([1, 3, 2, 5, 4])
