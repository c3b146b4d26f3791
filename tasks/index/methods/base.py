"""What either method gives the rest of the pipeline."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from tasks.index.definition import Component
from tasks.index.prepare.growth import Growth

MONTHS_AHEAD = 6
DRAWS = 200


@dataclass(frozen=True)
class Details:
    """One component's part in a model, as it is stored. The arrays run over the index's months.

    `weights` is NaN where the component does not count. `health` has columns of the view `fits`.
    """

    filtered: Floats
    smoothed: Floats
    weights: Floats
    contributions: Floats
    evidence: Floats | None
    screened: NDArray[np.bool_]
    parameters: dict[str, Any]
    estimates: dict[str, float]
    standard_errors: dict[str, float]
    health: dict[str, float]


class Used(Protocol):
    """A component that is in the index, with its growth."""

    @property
    def component(self) -> Component: ...

    @property
    def growth(self) -> Growth: ...


class Fitted(Protocol):
    """A method, fitted to the components known on one day."""

    @property
    def components(self) -> Sequence[Used]:
        """Those in use."""

    @property
    def values(self) -> Floats:
        """The probability of recession in each month, given the months up to it."""

    @property
    def provisional_months(self) -> int:
        """How many months at the end have too few data to change the state."""

    @property
    def estimated_by(self) -> str:
        """How the parameters were found, in words."""

    def smoothed(self) -> Floats:
        """Return the probability of recession in each month, given all months."""

    def details(self) -> list[Details]:
        """Describe each component. Their contributions add up to `values`."""

    def months_ahead(self) -> Floats:
        """Return the probability expected in each coming month, without new data."""

    def draws(self, rng: np.random.Generator) -> Floats:
        """Return the last month's probability under draws of the parameters."""
