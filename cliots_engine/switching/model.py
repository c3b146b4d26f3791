"""Which Markov-switching model to fit."""

from dataclasses import dataclass
from numbers import Integral
from typing import Literal

from cliots_engine.errors import EngineError

_CHOICES = {
    "regimes": (2, 3),
    "form": ("intercept", "mean"),
    "variance": ("common", "switching"),
    "errors": ("normal", "student"),
}
_HIGHEST_ORDER = 24
# The mean form follows regimes ** (order + 1) paths, which these orders keep to 256.
_HIGHEST_MEAN_ORDER = {2: 7, 3: 4}


@dataclass(frozen=True)
class SwitchingModel:
    """The shape of a model. The default is that of Anas and Ferrara (2002).

    With S_t the regime, mu its mean and p the `order`:

    - intercept form: y_t - mu(S_t) = sum_i phi_i (y_(t-i) - mu(S_t)) + sigma e_t, so the series
      drifts towards a new regime's mean, and the intercept is mu(S_t) (1 - sum_i phi_i);
    - mean form (Hamilton, 1989): y_t - mu(S_t) = sum_i phi_i (y_(t-i) - mu(S_(t-i))) + sigma e_t,
      so the series jumps to it.

    With `variance="switching"` sigma is sigma(S_t). With `errors="student"` e_t is Student's t
    with estimated degrees of freedom, and sigma is its scale, not its standard deviation.

    There are 2 or 3 `regimes`. `order` is at most 24; in the mean `form` it is at most 7, or 4 with
    three regimes.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        MPRA Paper 4043.
    """

    regimes: Literal[2, 3] = 2
    order: int = 0
    form: Literal["intercept", "mean"] = "intercept"
    variance: Literal["common", "switching"] = "common"
    errors: Literal["normal", "student"] = "normal"

    def __post_init__(self) -> None:
        for name in ("regimes", "order"):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Integral):
                raise EngineError(f"The model's {name} is {value!r}. Give a whole number.")
            object.__setattr__(self, name, int(value))
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                allowed = " or ".join(map(repr, choices))
                raise EngineError(f"The model's {name} is {getattr(self, name)!r}. Use {allowed}.")
        highest = _HIGHEST_MEAN_ORDER[self.regimes] if self.form == "mean" else _HIGHEST_ORDER
        if not 0 <= self.order <= highest:
            raise EngineError(
                f"The model's order is {self.order}. Use 0 to {highest} "
                f"with {self.regimes} regimes in the {self.form} form."
            )

    def __str__(self) -> str:
        words = [f"{self.regimes} regimes"]
        if self.order:
            words.append(f"AR({self.order}) in the {self.form} form")
        if self.variance == "switching":
            words.append("a variance per regime")
        if self.errors == "student":
            words.append("Student-t errors")
        return ", ".join(words)
