import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from statsmodels.tsa.stattools import levinson_durbin_pacf

from cliots_engine.longmemory import Process
from cliots_engine.longmemory.criteria import Whittle
from cliots_engine.longmemory.search import Box
from cliots_engine.longmemory.whittle import MARGIN, polynomial


@pytest.mark.parametrize("length", [200, 201])
@pytest.mark.parametrize("order", [(0, 0), (1, 1), (3, 0), (2, 4)], ids=str)
def test_the_compiled_likelihood_is_the_plain_one_with_its_gradient(order, length):
    criterion = Whittle(Process(d=0.3).simulate(length, seed=0))
    box = Box(((0.0, 0.0),), ((-0.25, 0.25),), *order)
    point = np.r_[0, 0.1, np.random.default_rng(0).uniform(-0.9, 0.9, sum(order))]
    height, gradient = criterion.arfima_surface(order[0])(point)
    assert height == pytest.approx(-criterion.cost(box.model(point)), rel=1e-12)
    slopes = approx_fprime(point[1:], lambda rest: -criterion.cost(box.model(np.r_[0, rest])))
    assert_allclose(gradient[1:], slopes, rtol=1e-4, atol=1e-4)


def test_partial_autocorrelations_give_statsmodels_terms():
    partials = np.array([0.5, -0.3, 0.8, 0.2])
    terms = levinson_durbin_pacf(np.r_[1, partials])[0]
    assert_allclose(polynomial(partials), np.r_[1, -terms] * (1 - MARGIN) ** np.arange(5))
