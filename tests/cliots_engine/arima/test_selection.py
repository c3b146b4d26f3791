import numpy as np
import pytest
from scipy.signal import lfilter

from cliots_engine.arima import Arima, Order
from cliots_engine.arima.selection import choose_order


@pytest.mark.parametrize(
    "model",
    [
        Arima(Order(constant=True)),
        Arima(Order(2, 0, 0, constant=True), ar=(1.1, -0.5)),
        Arima(Order(0, 1, 0, seasonal_period=12)),
        Arima(Order(0, 1, 1, constant=True), ma=(0.5,)),
        Arima(Order(1, 1, 1), ar=(0.6,), ma=(0.5,)),
        Arima(Order(0, 2, 1), ma=(-0.5,)),
        Arima(Order(0, 1, 1, 0, 1, 1, 12), ma=(-0.4,), seasonal_ma=(-0.6,)),
        Arima(Order(0, 1, 0, 1, 0, 0, 4), seasonal_ar=(0.5,)),
    ],
    ids=lambda model: str(model.order),
)
def test_the_true_order_is_the_usual_choice(model):
    rng, order = np.random.default_rng(0), model.order
    ar, ma = model.polynomials()
    choices = []
    for _ in range(10):
        differences = lfilter(ma, ar, rng.normal(size=400)) + order.constant
        y = lfilter([1], order.differencing(), differences)
        choices.append(choose_order(y, order.seasonal_period))
    assert choices.count(order) >= 7
