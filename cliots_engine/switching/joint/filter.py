"""The joint model's regime probabilities at known parameters, and who moved them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cliots_engine._arguments import whole_number
from cliots_engine._compile import kernel
from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._recursions import infer, run_on, stationary
from cliots_engine.switching.joint._panel import Panel, as_panel
from cliots_engine.switching.joint.leading import shifted_transitions
from cliots_engine.switching.joint.parameters import JointParameters


@dataclass(frozen=True, eq=False, repr=False)
class JointFilter:
    """P(S_t | months through t) in `filtered`, and P(S_t | all months) in `smoothed`.

    Both are months by regimes: DataFrames with the index of a frame, and otherwise arrays.
    """

    log_likelihood: float
    filtered: Any
    smoothed: Any
    parameters: JointParameters
    _panel: Panel = field(kw_only=True)

    def ahead(self, months: int) -> Floats:
        """Return regime probabilities for 1 to `months` after the last row, months by regimes."""
        months = whole_number("months", months, 1, 100_000)
        return run_on(np.asarray(self.filtered)[-1], self.parameters.transition, months)

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """Return each series' `value`, `lower`, `upper` and `standard_error` after the last row.

        The columns are (series, figure). Each distribution is a mixture of the two regimes', and
        the parameters are taken as known. A robust fit forecasts the clipped series.
        """
        # Imported here because scipy is slow to load, and a fit needs none of it.
        from cliots_engine._mixture import Mixture, forecast_frame

        ahead, parameters = self.ahead(whole_number("steps", steps, 1, 600)), self.parameters
        frames = [
            forecast_frame(
                (Mixture(p, means, np.full(2, sigma)) for p in ahead), level, self._panel.index
            )
            for means, sigma in zip(parameters.means.T, parameters.sigmas, strict=True)
        ]
        return pd.concat(frames, axis=1, keys=self._panel.names)

    def __repr__(self) -> str:
        last, share = np.asarray(self.filtered)[-1], np.asarray(self.smoothed).mean(axis=0)
        rows = [
            ("regime", "last probability", "share of months"),
            *zip((0, 1), last, share, strict=True),
        ]
        return text_table(f"Joint filter, log-likelihood {self.log_likelihood:.3f}", rows)


def filter_joint(frame: pd.DataFrame | ArrayLike, parameters: JointParameters) -> JointFilter:
    """Run Hamilton's filter and Kim's smoother over months by series, at given parameters.

    A month's density is that of the series that it has, so nothing is carried or filled in. A
    month with none keeps the prediction. The chain starts from its stationary distribution.

    Args:
        frame: Months by series, in the order and the units of the fit. Any value may be missing.
        parameters: A fit's `parameters`, or your own.
    """
    return filter_panel(as_panel(frame), parameters)


def filter_panel(panel: Panel, parameters: JointParameters) -> JointFilter:
    """Filter checked input."""
    if (series := panel.values.shape[1]) != len(parameters.covariance):
        raise EngineError(
            f"There are {series} series, and parameters for {len(parameters.covariance)}. "
            "Give the series that were fitted, in the same order."
        )
    found = infer(parameters.log_density(panel.values), parameters.transition[None])
    filtered, smoothed = panel.labelled(found.filtered), panel.labelled(found.smoothed)
    return JointFilter(found.log_likelihood, filtered, smoothed, parameters, _panel=panel)


def split_evidence(
    before: Floats, after: Floats, transition: Floats, *, leading: int = 0
) -> Floats:
    """Share out the change in P(regime 0) when the evidence changes, months by series.

    Evidence is what each value adds to the log odds (`JointParameters.evidence`). A change in it
    adds to the change in the log odds, and the chain hands on a share of that to the next
    month. So the parts add up exactly, and a series whose evidence is the same gets none.

    Args:
        before: The old evidence, months by series.
        after: The new evidence, in the same shape.
        transition: The chain's two by two matrix, whose rows sum to one.
        leading: How many of the last columns add to the log odds of entering regime 0 instead.
    """
    if before.shape != after.shape or before.ndim != 2:
        raise EngineError(
            f"The shapes are {before.shape} and {after.shape}. Give months by series."
        )
    series = before.shape[1] - whole_number("leading", leading, 0, before.shape[1])
    parts = np.array(after - before, dtype=np.float64, order="C")
    evidence = np.array([each[:, :series].sum(axis=1) for each in (before, after)], np.float64)
    enter = np.array(
        [shifted_transitions(transition, each[:, series:])[:, 1, 0] for each in (before, after)]
    )
    _hand_on(evidence, enter, transition[0, 0], stationary(transition)[0], series, parts)
    return parts


@kernel
def _hand_on(
    evidence: Floats, entries: Floats, stay: float, start: float, series: int, parts: Floats
) -> None:
    """`evidence` and `entries`, the chances of entering, have a row before and a row after."""
    carried = np.zeros(parts.shape[1])
    old = new = start
    gap = 0.0
    for t in range(len(parts)):
        enter, shifted, expansion = entries[0, t], entries[1, t], 1 - new
        old, between = enter + (stay - enter) * old, enter + (stay - enter) * new
        new = shifted + (stay - shifted) * new
        old_odds, new_odds = np.log(old / (1 - old)), np.log(new / (1 - new))
        between_odds = np.log(between / (1 - between))
        # Where two paths all but meet, a secant is rounding error and the tangent serves.
        tangent = (
            (old - enter) * (stay - old) / ((stay - enter) * old * (1 - old))
            if stay != enter
            else 0.0
        )
        share = (between_odds - old_odds) / gap if abs(gap) > 1e-7 else tangent
        shift = parts[t, series:].sum()
        lead = (
            (new_odds - between_odds) / shift
            if abs(shift) > 1e-7
            else expansion * enter * (1 - enter) / (new * (1 - new))
        )
        gap = new_odds + evidence[1, t] - old_odds - evidence[0, t]
        old = 1 / (1 + np.exp(-old_odds - evidence[0, t]))
        new = 1 / (1 + np.exp(-new_odds - evidence[1, t]))
        slope = (new - old) / gap if abs(gap) > 1e-7 else old * (1 - old)
        for at in range(len(carried)):
            carried[at] = share * carried[at] + parts[t, at] * (1.0 if at < series else lead)
            parts[t, at] = slope * carried[at]
