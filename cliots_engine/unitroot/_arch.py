"""Running one of arch's tests, and giving it our result and our error."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

from cliots_engine._sample import Sample
from cliots_engine.errors import EngineError
from cliots_engine.unitroot.result import UnitRootResult


@contextmanager
def arch_tests(sample: Sample, method: str) -> Iterator[ModuleType]:
    """Give `arch.unitroot`. Its tests compute on first access, so read them inside the block."""
    from arch import unitroot  # Slow to import.
    from arch.utility.exceptions import InfeasibleTestException

    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            yield unitroot
    except (InfeasibleTestException, FloatingPointError, np.linalg.LinAlgError) as error:
        raise EngineError(
            f"{sample.name} is too regular for {method}: a regression or variance in it is "
            "degenerate. Give a series with more noise, or set the lags."
        ) from error


def result_of(test: Any, name: str, null: str, alternative: str) -> UnitRootResult:
    """Read one of arch's tests."""
    critical = {level: float(value) for level, value in test.critical_values.items()}
    statistic, p_value = float(test.stat), float(test.pvalue)
    return UnitRootResult(
        name, statistic, p_value, critical, null, alternative, test.lags, test.nobs
    )
