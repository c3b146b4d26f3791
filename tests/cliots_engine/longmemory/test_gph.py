import subprocess
import sys

import numpy as np
import pytest
from scipy import signal
from statsmodels.datasets import nile

from cliots_engine.longmemory import Process, gph, periodogram


@pytest.mark.parametrize("name", ["nilemin", "fra_gdp", "deu_gdp"])
@pytest.mark.parametrize("exponent", [0.5, 0.6, 0.7])
def test_agrees_with_r(reference, name, exponent):
    """R 4.2.2, fracdiff 1.5-2: fdGPH(y, bandw.exp=exponent)."""
    y, expected = reference(f"{name}/gph/{exponent}")
    result = gph(y, exponent=exponent)
    assert result.d == pytest.approx(expected["d"], abs=1e-10)
    assert result.standard_error == pytest.approx(expected["sd.as"], abs=1e-10)
    assert result.bandwidth == expected["m"]
    assert gph(y).sensitivity.loc[exponent, "d"] == result.d


def test_agrees_with_r_on_the_nile():
    """R 4.5.3, fracdiff 1.5-4: fdGPH(Nile, bandw.exp), at 0.5, 0.6 and 0.7."""
    table = gph(nile.load_pandas().data["volume"]).sensitivity
    assert table["d"].tolist() == pytest.approx([0.3896247455, 0.3807831326, 0.5589088426])
    errors = [0.2935592005, 0.2220757506, 0.1621014626]
    assert table["standard_error"].tolist() == pytest.approx(errors)


def test_differencing_adds_one():
    changes = Process(d=0.3).simulate(600, seed=1) + 0.5
    result = gph(np.cumsum(changes), differences=1)
    assert result.d == pytest.approx(gph(changes[1:]).d + 1)
    assert result.sensitivity.loc[0.5, "d"] == result.d
    assert result.reading in repr(result)


def test_warns_when_short_run_dynamics_move_the_estimate():
    warning = gph(Process(ar=[0.9]).simulate(2000, seed=0)).warnings[0]
    assert "bandwidth" in warning and "`cliots forecast --model arfima`" in warning
    assert gph(Process(d=0.2).simulate(2000, seed=0)).warnings == ()


def test_warns_of_too_few_and_too_many_differences():
    noise = Process().simulate(1000, seed=0)
    assert "once more" in gph(np.cumsum(noise)).warnings[-1]
    assert "one difference fewer" in gph(noise, 0.7, differences=1).warnings[-1]


@pytest.mark.parametrize("n", [100, 101])
def test_periodogram_agrees_with_scipy(n):
    y = 5 + 3 * Process(ar=[0.5]).simulate(n, seed=0)
    cycles, density = signal.periodogram(y, return_onesided=False)
    table = periodogram(y)
    np.testing.assert_allclose(table["power"], density[1 : n // 2 + 1] / (2 * np.pi))
    np.testing.assert_allclose(table["period"], 1 / np.abs(cycles[1 : n // 2 + 1]))


def test_needs_no_heavy_import():
    code = (
        "import sys, numpy, cliots_engine\n"
        "cliots_engine.gph(numpy.random.default_rng(0).normal(size=99))\n"
        "print([m for m in ('numba', 'scipy', 'statsmodels') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
