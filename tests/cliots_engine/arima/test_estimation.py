import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import multivariate_normal
from statsmodels.datasets import nile
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.sarimax import SARIMAX

from cliots_engine import EngineError
from cliots_engine.arima import Arima, Order
from cliots_engine.arima.estimation import estimate
from cliots_engine.arima.recursions import filtered, whitened


def coefficients(model):
    return model.ar + model.ma + model.seasonal_ar + model.seasonal_ma


@pytest.mark.parametrize(
    "model",
    [
        Arima(Order()),
        Arima(Order(3), ar=(0.5, -0.3, 0.6)),
        Arima(Order(q=1), ma=(-0.9999,)),
        Arima(Order(2, 0, 1), ar=(1.2, -0.5), ma=(0.4,)),
        Arima(Order(1, 0, 2, 1, 0, 1, 4), (0.7,), (0.3, -0.2), (0.5,), (-0.8,)),
        Arima(Order(1, 0, 1, 1, 0, 0, 12), (0.7,), (0.3,), (0.5,)),
    ],
)
def test_whitening_equals_the_dense_cholesky_factor(model):
    ar, ma = model.polynomials()
    x = np.random.default_rng(0).normal(size=(120, 2))
    lags = np.abs(np.subtract.outer(np.arange(120), np.arange(120)))
    root = np.linalg.cholesky(arma_acovf(ar, ma, 120)[lags])
    errors, log_determinant = whitened(ar, ma, x)
    np.testing.assert_allclose(errors, np.linalg.solve(root, x), atol=1e-8)
    assert log_determinant == pytest.approx(2 * np.log(root.diagonal()).sum(), abs=1e-8)
    np.testing.assert_allclose(filtered(ar, ma, x), lfilter(ar, ma, x, axis=0), atol=1e-10)


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("gnp_nom/110drift", Order(1, 1, 0, constant=True)),
        ("cpi/111", Order(1, 1, 1)),
        ("cpi/111drift", Order(1, 1, 1, constant=True)),
        ("air/airline", Order(0, 1, 1, 0, 1, 1, 12)),
    ],
)
def test_agrees_with_r(reference_data, name, order):
    """R 4.2.2, arima(method="ML"), which starts from a large variance where we difference."""
    records = json.loads((reference_data / "reference/arima.json").read_text())["records"]
    record = next(r for r in records if r["id"] == name)
    y = pd.read_csv(reference_data / "series" / record["data_file"])[record["column"]].dropna()
    fit = estimate(np.array(np.log(y) if "log" in record["transformation"] else y), order)
    expected = record["outputs"]["model"]
    arma = [value for term, value in expected["coef"].items() if term != "drift"]
    assert coefficients(fit.model) == pytest.approx(arma, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(expected["loglik"], abs=5e-3)


def test_agrees_with_r_on_the_nile():
    """R 4.5.3: arima(Nile, c(1, 0, 1), method="ML")."""
    fit = estimate(nile.load_pandas().data["volume"].to_numpy(), Order(1, 0, 1, constant=True))
    assert coefficients(fit.model) == pytest.approx([0.86103, -0.51768], abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-637.03878, abs=1e-4)


def test_gaps_give_the_likelihood_of_the_observed_values():
    y = lfilter([1, 0.5], [1, -0.6], np.random.default_rng(1).normal(size=150))
    y[[3, 40, 41, 42, 100]] = np.nan
    fit = estimate(y, Order(1, 0, 1))
    peer = SARIMAX(y, order=(1, 0, 1)).fit(disp=False)
    assert coefficients(fit.model) == pytest.approx(peer.params[:2], abs=1e-3)  # Two optimisers.
    seen = np.flatnonzero(~np.isnan(y))
    shape = arma_acovf(*fit.model.polynomials(), 150)[np.abs(np.subtract.outer(seen, seen))]
    variance = y[seen] @ np.linalg.solve(shape, y[seen]) / len(seen)
    exact = multivariate_normal(cov=variance * shape).logpdf(y[seen])
    assert fit.log_likelihood == pytest.approx(exact, abs=1e-8)


def test_a_model_prints_its_order_and_coefficients():
    text = str(Arima(Order(0, 1, 1, 0, 1, 1, 12), ma=(-0.4,), seasonal_ma=(-0.55,)))
    assert text.splitlines()[0] == "ARIMA(0,1,1)(0,1,1)[12]"
    assert text.splitlines()[-1].split() == ["seasonal_ma", "1", "-0.55"]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [({"p": -1}, "p is -1"), ({"q": 1.5}, "whole"), ({"seasonal_d": 1}, "seasonal_period")],
)
def test_an_impossible_order_is_refused(terms, cause):
    with pytest.raises(EngineError, match=cause):
        Order(**terms)
