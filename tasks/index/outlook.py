"""What the fitted chains imply beyond the reading: the months ahead, and its uncertainty."""

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle import seri
from tasks.index.component import refilter
from tasks.index.nowcast import Nowcast

_MONTHS_AHEAD = 6
_DRAWS = 200


def months_ahead(nowcast: Nowcast) -> Floats:
    """Return the index expected 1 to 6 months on, if each chain runs without new data."""
    ahead = [fitted.regimes.ahead(_MONTHS_AHEAD)[:, 0] for fitted in nowcast.components]
    return seri(np.column_stack(ahead), *nowcast.risks)


def uncertainty_band(nowcast: Nowcast) -> tuple[float, float]:
    """Return the reading's 5th and 95th percentiles over draws of each model's parameters.

    The weights stay as they are, and the band says nothing of revisions to come.
    """
    rng = np.random.default_rng(0)
    draws = [
        [refilter(c.growth, drawn).filtered[-1, 0] for drawn in c.fit.draw_parameters(rng, _DRAWS)]
        for c in nowcast.components
    ]
    lower, upper = np.percentile(seri(np.transpose(draws), *nowcast.risks), [5, 95])
    return float(lower), float(upper)
