"""What a value of d means, in words."""

import math
from dataclasses import dataclass
from statistics import NormalDist

Z_95 = NormalDist().inv_cdf(0.975)

# Each kind of memory: the values of d that it spans, and what it means.
_KINDS = {
    "antipersistent": (-math.inf, 0.0, "moves tend to be undone, as after one difference too many"),
    "short memory": (0.0, 0.0, "shocks fade quickly"),
    "long memory": (0.0, 0.5, "the series is stationary, but shocks fade slowly"),
    "mean-reverting": (0.5, 1.0, "the series is not stationary, but shocks fade in the end"),
    "unit root": (1.0, 1.0, "shocks last for ever"),
    "beyond a unit root": (1.0, math.inf, "shocks last, and even the changes have long memory"),
}


@dataclass(frozen=True, eq=False, repr=False)
class MemoryEstimate:
    """An estimate of d for the series as given: `differences` is already added back."""

    d: float
    standard_error: float
    interval: tuple[float, float]
    differences: int
    observations: int
    warnings: tuple[str, ...]

    @property
    def memory(self) -> str:
        """The kind of memory. d counts as 0 or 1 unless its 95% interval rules that out."""
        low, high = self.interval
        whole = [kind for kind in ("short memory", "unit root") if low <= _KINDS[kind][0] <= high]
        if len(whole) == 2 or math.isinf(high - low):
            return "undetermined"
        if whole:
            return whole[0]
        return next(kind for kind, (start, end, _) in _KINDS.items() if start <= self.d < end)

    @property
    def reading(self) -> str:
        """The estimate in words, with every other kind of memory that its interval allows."""
        low, high = self.interval
        memory = self.memory
        if math.isinf(high - low):
            side = "higher" if math.isinf(high) else "lower"
            return f"d = {self.d:.2f} comes from a fit on a boundary, and may be much {side}."
        estimate = f"d = {self.d:.2f} (95% interval {low:.2f} to {high:.2f})"
        if memory == "undetermined":
            return f"{estimate} is too uncertain to tell short memory from a unit root."
        others = [
            kind
            for kind, (start, end, _) in _KINDS.items()
            if kind != memory and start <= high and low <= end
        ]
        verb = "is consistent with" if memory in ("short memory", "unit root") else "reads as"
        doubt = f" Not ruled out: {', '.join(others)}." if others else ""
        return f'{estimate} {verb} "{memory}": {_KINDS[memory][2]}.{doubt}'


def normal_interval(estimate: float, standard_error: float) -> tuple[float, float]:
    """Return the 95% interval of an estimate that is normal in large samples."""
    return estimate - Z_95 * standard_error, estimate + Z_95 * standard_error
