"""Estimating a Markov-switching model."""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from cliots_engine._arguments import whole_number
from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._coordinates import Coordinates, Units, layout_of, standardised
from cliots_engine.switching._general_search import search_general
from cliots_engine.switching._intake import taken_in
from cliots_engine.switching._plain_search import search_plain
from cliots_engine.switching._run import centred, run_filter
from cliots_engine.switching._uncertainty import Uncertainty
from cliots_engine.switching.filter import SwitchingFilter
from cliots_engine.switching.health import SwitchingHealth, assess
from cliots_engine.switching.model import SwitchingModel
from cliots_engine.switching.parameters import SwitchingParameters

_PLAIN = SwitchingModel()
_MONTHS_PER_PARAMETER = 6


@dataclass(frozen=True, eq=False, repr=False)
class SwitchingFit(SwitchingFilter):
    """A fitted model, with its regime probabilities. Regime 0 has the lowest mean.

    `transition[i, j]` is P(S_t = j | S_(t-1) = i), and `expected_durations[i]` is
    1 / (1 - p_ii) months; with a covariate, both hold at its mean. `estimates` and
    `standard_errors` share their names. A standard error is NaN where the likelihood is flat,
    as for a probability of zero. Read `health` before trusting any of it.
    """

    parameters: SwitchingParameters
    means: Floats
    sigmas: Floats
    transition: Floats
    expected_durations: Floats
    estimates: dict[str, float]
    standard_errors: dict[str, float]
    health: SwitchingHealth
    _uncertainty: Uncertainty = field(kw_only=True)

    def draw_parameters(self, rng: np.random.Generator, count: int) -> list[SwitchingParameters]:
        """Draw from the estimates' asymptotic normal distribution, on the unconstrained scale.

        A parameter that has no standard error keeps its estimate.

        Args:
            rng: The source of randomness.
            count: How many sets of parameters to draw.
        """
        if not isinstance(count, Integral) or count < 0:
            raise EngineError(f"count is {count!r}. Give a whole number of at least 0.")
        return self._uncertainty.draw(rng, count)

    def __repr__(self) -> str:
        table = text_table(
            f"Markov switching: {self.parameters.model}",
            [
                ("", "estimate", "standard error"),
                *((name, v, self.standard_errors[name]) for name, v in self.estimates.items()),
                *((f"months in regime {i}", v) for i, v in enumerate(self.expected_durations)),
                ("log-likelihood", f"{self.log_likelihood:.3f}"),
            ],
        )
        return f"{table}\n\n{self.health}"


def fit_switching(
    y: SeriesLike,
    model: SwitchingModel = _PLAIN,
    *,
    covariate: "SeriesLike | None" = None,
    overlap: int | None = None,
) -> SwitchingFit:
    """Fit a Markov-switching model by maximum likelihood.

    The default is y_t = mu(S_t) + sigma e_t with two regimes and normal errors; `SwitchingModel`
    gives the others. The search climbs from several fixed starts, so the same series always
    gives the same fit. A missing month, and the `order` months after it, add nothing to the
    likelihood, while the chain moves on.

    A fit that found no usable regimes is returned, with the reasons in `health.problems`.

    Args:
        y: The series, such as a growth rate. It needs six values for each parameter.
        model: The regimes, lags and errors.
        covariate: A series on which log(p_ij / p_ii) depends linearly: `covariate[t]` drives the
            move from t-1 to t. Lag it first, so that it is known by t-1. A gap repeats the last
            value.
        overlap: The months that each value spans, such as 3 for growth over three months. The
            health check allows for it, and reads it from the series by default. Giving it also
            stops a model with lags from looking for regimes that swap every month.

    References:
        Hamilton, J. D. (1989). A new approach to the economic analysis of nonstationary time series
        and the business cycle. Econometrica 57, 357-384.
        Filardo, A. J. (1994). Business-cycle phases and their transitional dynamics. Journal of
        Business & Economic Statistics 12, 299-308.
    """
    if not isinstance(model, SwitchingModel):
        raise EngineError(f"model is {model!r}. Give a SwitchingModel.")
    layout = layout_of(model, covariate is not None)
    minimum = _MONTHS_PER_PARAMETER * layout.size
    intake = taken_in(y, covariate, "this switching model", minimum)
    sample = intake.sample
    if overlap is not None:
        overlap = whole_number("overlap", overlap, 1, len(sample.values) // 3)
    z, units = standardised(sample.values)

    x, driver_units = None, Units(0.0, 1.0)
    if intake.covariate is not None:
        x, driver_units = standardised(intake.covariate)
        x = centred(x, 0.0)
    if layout.plain:
        maximum = search_plain(z)
    else:
        # Regimes that swap every month can mimic an overlap, and are then no finding.
        maximum = search_general(z, x, layout, sample.name, minimum, zigzags=overlap in (None, 1))

    coordinates = Coordinates(layout, units, driver_units)
    parameters = coordinates.parameters(maximum.point)
    run = run_filter(sample, parameters, intake.covariate)
    uncertainty = Uncertainty.at(coordinates, maximum.point, maximum.information)
    estimates, standard_errors = uncertainty.summary(parameters)
    leaving = [sum(row[:i]) + sum(row[i + 1 :]) for i, row in enumerate(parameters.transition)]
    return SwitchingFit(
        log_likelihood=run.log_likelihood,
        filtered=intake.as_given(run.filtered),
        smoothed=intake.as_given(run.smoothed),
        parameters=parameters,
        means=np.array(parameters.means),
        sigmas=np.array(parameters.sigmas),
        transition=np.array(parameters.transition),
        expected_durations=1 / np.array(leaving),
        estimates=estimates,
        standard_errors=standard_errors,
        health=assess(z, units, run, maximum, overlap),
        _last_transition=run.transitions[-1],
        _run=run,
        _uncertainty=uncertainty,
    )
