import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize, rosen, rosen_der

from cliots_engine._climb import climb

FREE = (-np.inf, np.inf)


def valley(point):
    return -rosen(point), -rosen_der(point)


@pytest.mark.parametrize(
    "bounds",
    [[FREE] * 3, [(-2, 0.5), FREE, FREE], [FREE, (0.3, 0.3), (0.5, 2)]],
    ids=["free", "on a limit", "one held"],
)
def test_it_ends_where_scipy_does(bounds):
    start = np.array([0.2, 0.4, 1.5])
    peer = minimize(rosen, start, jac=rosen_der, bounds=bounds, tol=1e-14)
    peak = climb(valley, start, 100 * np.eye(3), np.array(bounds).T.copy(), 1e-14)
    assert peak.converged
    assert_allclose(peak.point, peer.x, atol=1e-5)


def test_a_wrong_gradient_is_not_convergence():
    limits = np.array([FREE]).T.copy()
    assert not climb(lambda x: (-x @ x, 2 * x), np.ones(1), np.eye(1), limits, 1e-8).converged
