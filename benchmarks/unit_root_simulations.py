"""Repeat the papers' simulations at their own size, and set the results beside theirs.

Boutahar and Royer-Carenzi's Tables 2 to 4 need 600,000 series, so their statistics are computed in
batches, by the kernels behind the public tests. Bensalma's Tables 1 to 3 call the public tests.
A distance is in standard errors of the difference between two simulated shares.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from arch.unitroot.unitroot import auto_bandwidth
from numpy.typing import NDArray

from benchmarks.measure import show
from cliots_engine.arrays import Floats
from cliots_engine.unitroot import (
    adf,
    dickey_fuller_coefficient,
    dickey_fuller_phi,
    kpss,
    opp,
    phillips_perron,
)
from cliots_engine.unitroot._algebra import detrended, long_run_variance, sum_of_squares
from cliots_engine.unitroot._regression import PHI_TESTS, DickeyFullerRegression
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.kpss import kpss_lags
from cliots_engine.unitroot.opp import DetrendedAutoregression, default_lags

Decisions = NDArray[np.bool_]

PROCESSES = ("WN", "Det 1", "Det 2", "Sto 1", "Sto 2")
SIGMAS = (0.5, 1, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500)
THETAS = (-0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
BOUTAHAR_REPLICATIONS, BENSALMA_REPLICATIONS = 5000, 1000

# Printed percentages: by process for Boutahar and Royer-Carenzi, by theta for Bensalma.
TABLE_2 = {
    "tau, model 1": (100, 0, 0, 5.06, 0),
    "tau, model 2": (100, 0, 0, 4.96, 12.88),
    "tau, model 3": (100, 100, 0, 5.04, 32.4),
    "Phi1": (100, 0, 100, 4.86, 95.46),
    "Phi2": (100, 100, 100, 4.92, 99.08),
    "Phi3": (100, 100, 100, 5.1, 90.4),
}
TABLE_3 = {
    "OPP, level": (100, 100, 100, 5.96, 0),
    "OPP, differences": (100, 100, 100, 100, 5.86),
    "KPSS, level": (4.8, 98.6, 100, 98.9, 100),
    "KPSS, differences": (0, 0, 100, 4.8, 98.9),
}
TABLE_4 = {
    "Alt/Alt/Alt/Alt": (0, 0, 100, 0.438, 0),
    "Null/Alt/Alt/Alt": (0, 0, 0, 4.273, 6.213),
    "Null/Alt/Null/Alt": (0, 0, 0, 0.005, 0),
    "Null/Null/Alt/Alt": (0, 0, 0, 0, 90.427),
    "Null/Null/Null/Alt": (0, 0, 0, 0, 0.007),
    "Alt/Alt/Alt/Null": (4.753, 99.993, 0, 5.822, 0),
    "Alt/Alt/Null/Null": (95.247, 0.007, 0, 0.084, 0),
    "Null/Alt/Alt/Null": (0, 0, 0, 86.162, 0.089),
    "Null/Alt/Null/Null": (0, 0, 0, 3.216, 0),
    "Null/Null/Alt/Null": (0, 0, 0, 0, 3.220),
    "Null/Null/Null/Null": (0, 0, 0, 0, 0.015),
}
BENSALMA = {
    "Table 1, coefficient": (48.2, 31.1, 23.9, 15.6, 8.6, 4.8, 3.1, 1.5, 1.1, 0.5, 0.4),
    "Table 1, tau": (46.9, 30.5, 23.7, 15.2, 8.6, 4.7, 2.9, 1.5, 1.1, 0.4, 0.4),
    "Table 2, coefficient": (6, 6, 6.2, 6.5, 6.3, 6.4, 6.5, 6.5, 6.4, 6.4, 6.4),
    "Table 2, tau": (4.9, 4.7, 4.7, 4.7, 4.7, 5, 4.9, 4.7, 4.8, 4.8, 5),
    "Table 3, Z-tau": (19.5, 13, 9.5, 6.6, 5.7, 5.2, 4.9, 4.8, 4.5, 4.6, 4.5),
}


@dataclass(frozen=True)
class Cell:
    """One percentage, ours and the paper's, with the replications behind each."""

    label: str
    ours: float
    printed: float
    our_count: int
    their_count: int

    @property
    def distance(self) -> float:
        counts = np.array([self.our_count, self.their_count])
        pooled = np.average([self.ours, self.printed], weights=counts) / 100
        # One event more or less is never evidence, however rare the event.
        gap = abs(self.ours - self.printed) / 100 - 1 / counts.min()
        return 0.0 if gap <= 0 else float(gap / np.sqrt(pooled * (1 - pooled) * (1 / counts).sum()))


def draw(process: str, sigma: float, count: int, rng: np.random.Generator) -> Floats:
    """Return series of 300 values from one of the paper's five processes."""
    noise, t = sigma * rng.standard_normal((count, 300)), np.arange(1, 301)
    if process.startswith("Sto"):
        walks = noise.cumsum(axis=1)
        return walks if process == "Sto 1" else walks.cumsum(axis=1)
    series: Floats = noise + {"WN": 0 * t, "Det 1": 5 + t, "Det 2": 5 + t + t**2}[process]
    return series


def dickey_fuller_decisions(y: Floats) -> list[Decisions]:
    """Return the rejections of Table 2's six tests, which have no lags."""
    fits = {degree: DickeyFullerRegression.of(y, degree, 0) for degree in (-1, 0, 1)}
    taus = [adf(y[0], "n", 0), adf(y[0], "c", 0), adf(y[0], "ct", 0)]
    phis = [dickey_fuller_phi(y[0], number, 0) for number in (1, 2, 3)]
    return [
        fit.t_values[:, -1] < tau.critical_values["5%"]
        for fit, tau in zip(fits.values(), taus, strict=True)
    ] + [
        fits[degree].f_value(terms) > phi.critical_values["5%"]
        for (degree, terms), phi in zip(PHI_TESTS.values(), phis, strict=True)
    ]


def diagnosis_decisions(
    y: Floats, opp_critical: float | None = None, window: Callable[[int], int] = kpss_lags
) -> Decisions:
    """Return the rejections of the diagnosis's four tests, one row a test."""
    by_opp, by_kpss = [], []
    for series in (y, np.diff(y)):
        n, centred = series.shape[1], detrended(series, 0)
        k = DetrendedAutoregression.of(series, 5).statistics(default_lags(n - 1))["rho"]
        by_opp.append(k < (opp_critical or opp(series[0]).critical_values["5%"]))
        eta = sum_of_squares(centred.cumsum(axis=1)) / long_run_variance(centred, window(n))
        by_kpss.append(eta / n**2 > kpss(series[0], lags=0).critical_values["5%"])
    return np.array(by_opp + by_kpss)


def large_sample_opp_critical() -> float:
    """Return the 5% point for 1,000 observations and no lags, whatever the series' length.

    The paper reads one large-sample table, so its OPP test has a size near 6%, and ours 5%.
    """
    return look_up("opp rho 5", 0.0, "lower", 1000)[1]["5%"]


def boutahar_table_2(replications: int) -> Iterator[Cell]:
    rng = np.random.default_rng(2)
    for column, process in enumerate(PROCESSES):
        decisions = dickey_fuller_decisions(draw(process, 10, replications, rng))
        for (test, printed), rejected in zip(TABLE_2.items(), decisions, strict=True):
            label, share = f"{test}, {process}", 100 * rejected.mean()
            yield Cell(label, share, printed[column], replications, BOUTAHAR_REPLICATIONS)


def pooled_decisions(
    process: str, sigmas: Sequence[float], replications: int, window: Callable[[int], int]
) -> Decisions:
    rng, critical = np.random.default_rng([3, len(sigmas)]), large_sample_opp_critical()
    batches = (draw(process, sigma, replications, rng) for sigma in sigmas)
    return np.hstack([diagnosis_decisions(y, critical, window) for y in batches])


def boutahar_table_3(replications: int) -> Iterator[Cell]:
    """Use 3 lags in KPSS, the window of OPP, as this table alone seems to have done.

    It has KPSS reject 98.9% of random walks, where Table 4 adds up to 96.7%. Those are the
    rates with 3 lags and with 5.
    """
    theirs = len(SIGMAS) * BOUTAHAR_REPLICATIONS
    for column, process in enumerate(PROCESSES):
        decisions = pooled_decisions(process, SIGMAS, replications, default_lags)
        for (test, printed), hits in zip(TABLE_3.items(), decisions, strict=True):
            yield Cell(f"{test}, {process}", 100 * hits.mean(), printed[column], len(hits), theirs)


def boutahar_table_4(replications: int) -> Iterator[Cell]:
    sigmas = SIGMAS[:-1]
    theirs = len(sigmas) * BOUTAHAR_REPLICATIONS
    for column, process in enumerate(PROCESSES):
        decisions = pooled_decisions(process, sigmas, replications, kpss_lags)
        for pattern, printed in TABLE_4.items():
            wanted = [answer == "Alt" for answer in pattern.split("/")]
            hits = np.equal(decisions.T, wanted).all(axis=1)
            label = f"{pattern}, {process}"
            yield Cell(label, 100 * hits.mean(), printed[column], hits.size, theirs)


def bensalma_tables(replications: int, thetas: Sequence[float] = THETAS) -> Iterator[Cell]:
    """Reject on ARIMA(0,1,1) series of 1,000 values, with no constant in the regression."""
    noise = np.random.default_rng(1).standard_normal((replications, 1001))
    for theta in thetas:
        rejections = np.zeros(len(BENSALMA))
        for y in np.cumsum(noise[:, 1:] + theta * noise[:, :-1], axis=1):
            # The paper uses EViews, whose window is Newey and West's automatic one.
            window = round(auto_bandwidth(np.diff(y), "bartlett"))
            results = [
                *(test(y, "n", k) for k in (0, 21) for test in (dickey_fuller_coefficient, adf)),
                phillips_perron(y, "n", window),
            ]
            rejections += [result.rejects() for result in results]
        for (test, printed), count in zip(BENSALMA.items(), rejections, strict=True):
            label, theirs = f"{test}, theta {theta:+.1f}", printed[THETAS.index(theta)]
            yield Cell(
                label, 100 * count / replications, theirs, replications, BENSALMA_REPLICATIONS
            )


def report(title: str, cells: list[Cell]) -> None:
    print(f"\n{title}: ours, printed, distance (cells where both are 0 or both 100 are not listed)")
    for c in cells:
        if c.ours != c.printed or c.ours not in (0, 100):
            show(f"  {c.label}", f"{c.ours:7.2f} {c.printed:7.2f} {c.distance:6.1f}")
    within = sum(c.distance <= 3 for c in cells)
    show(f"{title}: cells within 3 standard errors", f"{within} of {len(cells)}")


def main() -> None:
    for number, table in enumerate((boutahar_table_2, boutahar_table_3, boutahar_table_4), start=2):
        report(f"Boutahar and Royer-Carenzi, Table {number}", list(table(BOUTAHAR_REPLICATIONS)))
    walks = draw("Sto 1", 1, 4 * BOUTAHAR_REPLICATIONS, np.random.default_rng(4))
    size = diagnosis_decisions(walks)[0].mean()
    show("Size of OPP at n = 300 with our own critical value", f"{size:.2%}")
    report("Bensalma, Tables 1 to 3", list(bensalma_tables(BENSALMA_REPLICATIONS)))


if __name__ == "__main__":
    main()
