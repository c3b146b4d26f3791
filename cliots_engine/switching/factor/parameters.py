"""The values that pin a switching factor model down."""

from dataclasses import dataclass

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True, eq=False, kw_only=True)
class FactorParameters:
    """The parameters of the model in `fit_switching_factor`, in the units of the series.

    Attributes:
        transition: Row i, column j is P(S_t = j | S_(t-1) = i).
        intercepts: The factor's mu in each regime.
        factor_autoregression: Its two phi.
        loadings: For each series, its gamma on the factor now, one month ago and two months ago.
        error_autoregressions: For each series, its two psi.
        sigmas: For each series, the standard deviation of its own shock.
        centres: For each series, the mean that is taken out.
        limits: A row of lowest and a row of highest values, to which the series are first clipped.
    """

    transition: Floats
    intercepts: Floats
    factor_autoregression: Floats
    loadings: Floats
    error_autoregressions: Floats
    sigmas: Floats
    centres: Floats
    limits: Floats | None = None

    def __post_init__(self) -> None:
        series = np.size(self.sigmas)
        shapes = {
            "transition": (2, 2),
            "intercepts": (2,),
            "factor_autoregression": (2,),
            "loadings": (series, 3),
            "error_autoregressions": (series, 2),
            "sigmas": (series,),
            "centres": (series,),
        } | ({} if self.limits is None else {"limits": (2, series)})
        for name, shape in shapes.items():
            vars(self)[name] = _numbers(name, getattr(self, name), shape)
        if self.transition.min() <= 0 or np.abs(self.transition.sum(axis=1) - 1).max() > 1e-9:
            raise EngineError(
                f"transition is {self.transition.tolist()}. Give rows of positive shares that sum "
                "to one."
            )
        if (self.sigmas <= 0).any():
            raise EngineError(f"sigmas are {self.sigmas.tolist()}. Give positive values.")
        if self.limits is not None and (self.limits[0] >= self.limits[1]).any():
            raise EngineError(f"limits are {self.limits.tolist()}. Put the lowest values first.")
        for first, second in self.autoregressions:
            if not (second > -1 and abs(first) < 1 - second):
                raise EngineError(
                    f"The autoregression ({first:g}, {second:g}) is not stationary. Give a second "
                    "term above -1, and a first whose size is under 1 minus the second."
                )

    @property
    def autoregressions(self) -> Floats:
        """The factor's two coefficients, then those of each series' error."""
        return np.vstack([self.factor_autoregression, self.error_autoregressions])


def _numbers(name: str, given: Floats, shape: tuple[int, ...]) -> Floats:
    try:
        values = np.array(given, dtype=np.float64, order="C")
        if values.shape == shape and np.isfinite(values).all():
            return values
    except (TypeError, ValueError):
        pass
    raise EngineError(f"{name} is {given!r}. Give finite numbers in the shape {shape}.")
