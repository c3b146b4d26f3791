"""The Sahm rule, which the index is measured against."""

import numpy as np

from cliots_engine.arrays import Floats

SAHM_THRESHOLD = 0.5


def sahm_indicator(unemployment_rate: Floats) -> Floats:
    """Return the three-month mean of the rate, less its low of the twelve months before.

    It is rounded to two decimals, as published, and signals at 0.50 or more.

    Args:
        unemployment_rate: In percent, on a full monthly calendar. One missing month leaves a mean
            of two.

    References:
        Sahm, C. (2019). Direct stimulus payments to individuals. In Recession Ready: Fiscal
        Policies to Stabilize the American Economy. The Hamilton Project.
    """
    rate = np.concatenate([np.full(14, np.nan), np.asarray(unemployment_rate, np.float64)])
    months = np.array([rate[2:], rate[1:-1], rate[:-2]])
    present = np.count_nonzero(months == months, axis=0)
    mean = np.nansum(months, axis=0) / np.where(present >= 2, present, np.nan)
    low = np.min([mean[lag : lag - 12] for lag in range(12)], axis=0)
    indicator: Floats = (mean[12:] - low).round(2)
    return indicator
