import numpy as np
import pandas as pd
import pytest

from cliots_engine.outliers import detect_outliers
from tasks.diagnostics.gaps import filled


def test_a_gap_after_a_level_shift_is_filled_at_the_new_level():
    series = pd.Series(np.random.default_rng(0).standard_normal(120))
    series[60:] += 50
    series[90] = np.nan
    search = detect_outliers(series)
    assert filled(series, search)[90] == pytest.approx(50, abs=2)
    assert filled(search.corrected, search)[90] == pytest.approx(0, abs=2)
    assert filled(series, search).drop(90).equals(series.drop(90))
