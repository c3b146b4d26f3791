"""Making a series' changes comparable over time: one scale, recent volatility, and no zigzags."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats

CLIP = 3.0
_HALF_LIFE_MONTHS = 120
# The last year is left out of the volatility, so that a recession does not widen its own scale.
_DELAY_MONTHS = 12
_PRIOR_MONTHS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class Adjustment:
    """What turns changes, months by series, into the values that the model sees.

        z = (change - centre) / scale
        x(t) = mean + gains(t) (z(t) - mean), clipped at 3 either way
        y(t) = x(t) - zigzag x(t - 1), where a missing x(t - 1) counts as 0

    `gains` is months by series, and its last row serves for any later month.
    """

    centre: Floats
    scale: Floats
    mean: Floats
    gains: Floats
    zigzag: Floats

    def rescaled(self, changes: Floats) -> Floats:
        """Return x before it is clipped."""
        gains = self.gains[np.arange(len(changes)).clip(max=len(self.gains) - 1)]
        rescaled: Floats = self.mean + gains * ((changes - self.centre) / self.scale - self.mean)
        return rescaled

    def apply(self, changes: Floats) -> Floats:
        """Return y."""
        values = self.rescaled(changes).clip(-CLIP, CLIP)
        values[1:] -= self.zigzag * np.where(np.isnan(values[:-1]), 0.0, values[:-1])
        return values

    @property
    def unit(self) -> Floats:
        """The lasting change that moves y by one, at the newest volatility."""
        unit: Floats = self.scale / self.gains[-1] / (1 - self.zigzag)
        return unit

    def in_units(self, values: Floats) -> Floats:
        """Return the lasting changes that give these values of y, at the newest volatility."""
        usual = self.centre + self.scale * self.mean
        changes: Floats = usual + self.unit * (values - (1 - self.zigzag) * self.mean)
        return changes


def volatility_gains(z: Floats, expansion: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Return each series' mean in expansion, and its usual volatility over that of each month.

    A month's volatility is that of the expansion months before it, the recent ones weighing most.
    """
    counted = expansion[:, None] & ~np.isnan(z)
    clipped = np.where(counted, z.clip(-CLIP, CLIP), 0.0)
    months = counted.sum(axis=0) + 1
    mean = clipped.sum(axis=0) / months
    usual = ((clipped**2).sum(axis=0) + 1) / months - mean**2
    growing = np.exp2(np.arange(len(z)) / _HALF_LIFE_MONTHS)[:, None]
    squares, weights = (
        np.cumsum(terms * growing, axis=0) / growing
        for terms in ((clipped - mean) ** 2 * counted, counted)
    )
    recent = (squares + _PRIOR_MONTHS * usual) / (weights + _PRIOR_MONTHS)
    gains = np.ones_like(z)
    gains[_DELAY_MONTHS:] = np.sqrt(usual / recent[:-_DELAY_MONTHS])
    return mean, gains


def zigzags(residuals: Floats) -> Floats:
    """Return each series' autocorrelation where it is negative, shrunk. A gap is given as 0."""
    products = (residuals[1:] * residuals[:-1]).sum(axis=0)
    found: Floats = np.minimum(products / ((residuals**2).sum(axis=0) + _PRIOR_MONTHS), 0)
    return found
