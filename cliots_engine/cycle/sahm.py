"""The Sahm rule, which the index is measured against."""

import numpy as np
import pandas as pd

from cliots_engine.arrays import Floats

SAHM_THRESHOLD = 0.5


def sahm_indicator(unemployment_rate: Floats) -> Floats:
    """Return the three-month mean of the rate, less its low of the twelve months before.

    It is rounded to two decimals, as published, and signals at 0.50 or more. One missing month
    leaves a mean of two. Source: Sahm (2019).
    """
    mean = pd.Series(unemployment_rate).rolling(3, min_periods=2).mean()
    return (mean - mean.shift().rolling(12).min()).round(2).to_numpy(np.float64)
