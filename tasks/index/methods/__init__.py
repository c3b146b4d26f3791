"""The methods. Each is a module here that defines `METHOD`, and is named by its file.

No other code asks which method it has. `status` imports these modules for their labels, so they
load numba only when they fit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray

    from cliots_engine.arrays import Floats
    from cliots_engine.cycle import Chronology, DecisionRule
    from cliots_engine.cycle.signals import Kind
    from tasks.findings import Finding
    from tasks.index.definition import Component, Definition
    from tasks.index.nowcast import Nowcast
    from tasks.index.prepare.growth import Growth
    from tasks.index.prepare.leading import Lead
    from tasks.index.prepare.selection import LeftOut, Usable
    from warehouse.snapshots import Snapshot

MONTHS_AHEAD = 6
DRAWS = 200


def method_names() -> list[str]:
    """List the methods that an index can name."""
    return [module.name for module in iter_modules(__path__)]


def find_method(name: str) -> Method:
    """Return one of `method_names()`."""
    method: Method = import_module(f"{__name__}.{name}").METHOD
    return method


@dataclass(frozen=True)
class Method:
    """A way to turn components into a probability of recession.

    `adapt` gives a component as the method reads it, such as with another span. With
    `carries_state`, revisions of months already judged do not change the state. A method that
    heeds `training.adaptive` has an `adaptive_rule`, the default rule when that is on.
    """

    fit: Callable[
        [Definition, Snapshot, list[Usable], list[LeftOut], Chronology],
        tuple[Fitted, list[LeftOut]],
    ]
    rule: DecisionRule
    labels: Labels
    second_opinion: str
    adapt: Callable[[Component], Component] = lambda component: component
    carries_state: bool = False
    takes_quarters: bool = False
    says_what_it_would_take: bool = False  # That costs a dozen more fits.
    adaptive_rule: DecisionRule | None = None

    def default_rule(self, *, adaptive: bool) -> DecisionRule:
        """Return the rule of an index that gives none."""
        return self.adaptive_rule if adaptive and self.adaptive_rule else self.rule


@dataclass(frozen=True, kw_only=True)
class Labels:
    """A method's words in the terminal, the alerts and the report.

    `figure` is a format for what a component says, from its `filtered_probability` or `evidence`.
    `health` and the cells of `health_columns` are formats for a row of the view `fits`. `advice`
    follows the reason when the method gives no reading.
    """

    name: str
    credit: str
    how_it_works: str
    figure: str
    figure_heading: str
    figure_meaning: str
    points_note: str
    without_value: str
    screened: str
    health: str
    health_columns: Mapping[str, str]
    health_note: str
    estimates_note: str
    advice: str = ""


@dataclass(frozen=True)
class Move:
    """One component's part in a change of the index."""

    component: str
    new_months: float
    revisions: float
    refit: float


@dataclass(frozen=True)
class Earlier:
    """A stored reading. `components` has their rows by name, and `evidence` a column for each."""

    period: date
    value: float
    components: Mapping[str, dict[str, Any]]
    evidence: pd.DataFrame

    def moves_by_points(
        self, model: Fitted, effects: Mapping[str, tuple[float, float]]
    ) -> list[Move]:
        """Count as refit each change in points that its (new months, revisions) do not explain."""
        changes = {name: -row["contribution"] for name, row in self.components.items()}
        names = [used.component.name for used in model.components]
        leading = model.leading_details()
        for name, details in (dict(zip(names, model.details(), strict=True)) | leading).items():
            changes[name] = changes.get(name, 0) + details.contributions[-1]
        parts = ((name, change, *effects.get(name, (0, 0))) for name, change in changes.items())
        return [Move(name, new, old, change - new - old) for name, change, new, old in parts]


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
    def leading(self) -> Sequence[Lead]:
        """The leading series that the index names, whether in use or not."""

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
        """Describe each component. With the leading series, contributions add up to `values`."""

    def leading_details(self) -> dict[str, Details]:
        """Describe each leading series in use, by its name."""

    def months_ahead(self) -> Floats:
        """Return the probability expected in each coming month, without new data."""

    def draws(self, rng: np.random.Generator) -> Floats:
        """Return the last month's probability under draws of the parameters."""

    def months_to_signal(self, nowcast: Nowcast, kind: Kind, position: int) -> int:
        """Estimate for how many months the new state had held before this signal."""

    def explain(self, nowcast: Nowcast, earlier: Earlier) -> list[Move]:
        """Split the change since an earlier reading of this definition. The parts add up to it."""

    def findings(self) -> Iterable[Finding]:
        """Give the reasons to distrust this fit."""
