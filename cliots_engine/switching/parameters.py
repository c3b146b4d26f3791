"""The values that pin a model down, in a form that can be stored."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from math import isfinite
from typing import Any, Self

from cliots_engine.errors import EngineError
from cliots_engine.switching.model import SwitchingModel


@dataclass(frozen=True, kw_only=True)
class SwitchingParameters:
    """Parameters in the units of the series. Lists and arrays are kept as tuples.

    `means` and `sigmas` have one value a regime, lowest mean first. `transition[i][j]` is
    P(S_t = j | S_(t-1) = i). With a covariate x, that holds at x_t = `covariate_mean`, and
    log(p_ij / p_ii) rises by `transition_slopes[i][j]` for each unit of x_t above it.
    `autoregression` holds the phi of the `model`, and `degrees_of_freedom` those of Student errors.
    """

    model: SwitchingModel = SwitchingModel()  # noqa: RUF009  (it is frozen)
    means: Sequence[float]
    sigmas: Sequence[float]
    transition: Sequence[Sequence[float]]
    autoregression: Sequence[float] = ()
    degrees_of_freedom: float | None = None
    transition_slopes: Sequence[Sequence[float]] | None = None
    covariate_mean: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.model, SwitchingModel):
            raise EngineError(f"model is {self.model!r}. Give a SwitchingModel.")
        regimes = self.model.regimes
        plain: dict[str, object] = {
            "means": _numbers("means", self.means, regimes),
            "sigmas": _numbers("sigmas", self.sigmas, regimes),
            "transition": _matrix("transition", self.transition, regimes),
            "autoregression": _numbers("autoregression", self.autoregression, self.model.order),
            "covariate_mean": _numbers("covariate_mean", [self.covariate_mean], 1)[0],
        }
        if (degrees := self.degrees_of_freedom) is not None:
            plain["degrees_of_freedom"] = _numbers("degrees_of_freedom", [degrees], 1)[0]
        if (slopes := self.transition_slopes) is not None:
            plain["transition_slopes"] = _matrix("transition_slopes", slopes, regimes)
        vars(self).update(plain)
        self._check_errors()
        self._check_chain()

    def _check_errors(self) -> None:
        if min(self.sigmas) <= 0:
            raise EngineError(f"sigmas are {self.sigmas}. Give positive values.")
        if self.model.variance == "common" and len(set(self.sigmas)) > 1:
            raise EngineError(
                f"sigmas are {self.sigmas}, but the model's variance is common. "
                "Make them equal, or use variance='switching'."
            )
        degrees = self.degrees_of_freedom
        if self.model.errors == "student" and (degrees is None or degrees <= 0):
            raise EngineError(f"degrees_of_freedom is {degrees}. Give a positive value.")
        if self.model.errors == "normal" and degrees is not None:
            raise EngineError(
                f"degrees_of_freedom is {degrees}, but the model's errors are normal. "
                "Leave it out, or use errors='student'."
            )

    def _check_chain(self) -> None:
        if list(self.means) != sorted(self.means):
            raise EngineError(f"means are {self.means}. Put the regime with the lowest first.")
        for row in self.transition:
            if min(row) < 0 or abs(sum(row) - 1) > 1e-9:
                raise EngineError(f"transition has the row {row}. Give shares that sum to one.")
        if not any(long_run_weights(self.transition)):
            raise EngineError(
                f"transition is {self.transition}, whose regimes never reach one another, "
                "so it has no long-run distribution to start from. Allow moves between them."
            )
        if any(row[i] for i, row in enumerate(self.transition_slopes or ())):
            raise EngineError(
                f"transition_slopes is {self.transition_slopes}. Put zeros on its diagonal: "
                "each move is measured against staying."
            )

    def to_dict(self) -> dict[str, Any]:
        """Return JSON types only, from which `from_dict` rebuilds these parameters exactly."""
        stored = {field.name: _listed(getattr(self, field.name)) for field in fields(self)}
        return stored | {"model": asdict(self.model)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """Rebuild what `to_dict` returned."""
        try:
            return cls(**{**stored, "model": SwitchingModel(**stored.get("model", {}))})
        except TypeError as error:
            raise EngineError(
                f"These are not switching parameters ({error}). Give what to_dict returned."
            ) from None


def long_run_weights(p: Sequence[Sequence[float]]) -> tuple[float, ...]:
    """Return the stationary distribution up to a factor, by the Markov chain tree theorem.

    It has no subtraction, so it stays exact for regimes that almost never end.
    """
    if len(p) == 2:
        return p[1][0], p[0][1]
    return tuple(
        p[j][i] * p[k][i] + p[j][k] * p[k][i] + p[k][j] * p[j][i]
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    )


def _numbers(name: str, values: Iterable[float], count: int) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, values))
        if len(numbers) == count and all(map(isfinite, numbers)):
            return numbers
    except (TypeError, ValueError):
        pass
    raise EngineError(f"{name} is {values!r}. The model needs {count} finite number(s) there.")


def _matrix(name: str, rows: Sequence[Sequence[float]], size: int) -> tuple[tuple[float, ...], ...]:
    if not hasattr(rows, "__len__") or len(rows) != size:
        raise EngineError(f"{name} is {rows!r}. The model needs {size} rows of {size} numbers.")
    return tuple(_numbers(f"A row of {name}", row, size) for row in rows)


def _listed(value: object) -> object:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value
