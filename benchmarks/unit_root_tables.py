"""Regenerate the null distributions behind our unit-root p-values.

    python -m benchmarks.unit_root_tables            report how the stored tables hold up
    python -m benchmarks.unit_root_tables --write    simulate them again (some minutes)

Each statistic is simulated under Gaussian noise on a grid of sample sizes and Newey-West windows.
Each quantile is then regressed on polynomials in the size and the window; the fit is stored.
"""

import argparse
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import show
from cliots_engine.arrays import Floats
from cliots_engine.unitroot import _quantiles
from cliots_engine.unitroot._algebra import MAX_DEGREE
from cliots_engine.unitroot._regression import PHI_TESTS, DickeyFullerRegression
from cliots_engine.unitroot._tables import (
    FEWEST_OBSERVATIONS,
    PROBABILITIES,
    TERMS_WITHOUT_LAGS,
    most_kernel_lags,
    quantiles,
    surface_terms,
)
from cliots_engine.unitroot.breitung import variance_ratio
from cliots_engine.unitroot.canova_hansen import (
    PERIODS,
    seasonal_lags,
    seasonal_terms,
    shortest_seasonal_series,
    stability_statistic,
)
from cliots_engine.unitroot.opp import DetrendedAutoregression, default_lags

SEED = 1989
SIZES = (19, 24, 30, 38, 48, 60, 76, 100, 140, 200, 300, 500, 1000, 2000)
_BATCH_VALUES = 30_000  # Small enough to stay in the processor's cache.

Draws = Iterator[tuple[str, int, Floats]]  # Table, lags, one statistic a replication.
Grid = dict[str, dict[tuple[int, int], Floats]]  # Quantiles by table, then by size and lags.


@dataclass(frozen=True)
class Family:
    """Statistics that are computed from the same noise."""

    draw: Callable[[Floats], Draws]
    sizes: tuple[int, ...]
    replications: int

    def replications_at(self, n: int) -> int:
        """Spend no more on a long series than on one of 600 values."""
        return min(self.replications, self.replications * 600 // n)


def windows(n: int) -> list[int]:
    """Spread Newey-West windows over the range that the tables cover, most of them narrow."""
    most = most_kernel_lags(n)
    return sorted(
        {0, default_lags(n), most, *(2**j for j in range(most.bit_length()) if 2**j < most)}
    )


def random_walks(noise: Floats) -> Floats:
    """Return walks that start at zero, one value longer than their noise."""
    return np.cumulative_sum(noise, axis=-1, include_initial=True)


def draw_dickey_fuller_and_breitung(noise: Floats) -> Draws:
    walks = random_walks(noise)
    for degree in (-1, 0, 1):
        fit = DickeyFullerRegression.of(walks, degree, 0)
        yield f"coefficient {degree}", 0, fit.normalised_bias
        yield f"breitung {degree}", 0, variance_ratio(walks[:, 1:], degree)
        for number, (its_degree, terms) in PHI_TESTS.items():
            if its_degree == degree:
                yield f"phi {number}", 0, fit.f_value(terms)


def draw_opp(noise: Floats) -> Draws:
    walks = random_walks(noise)
    for degree in range(MAX_DEGREE + 1):
        fit = DetrendedAutoregression.of(walks, degree)
        for lags in windows(noise.shape[-1]):
            for name, values in fit.statistics(lags).items():
                yield f"opp {name} {degree}", lags, values


def draw_canova_hansen(period: int, noise: Floats) -> Draws:
    n = noise.shape[-1]
    dummies = seasonal_terms(n, period, "dummy")
    residuals = noise - (noise @ dummies.T / dummies.sum(axis=1)) @ dummies
    trigonometric = [seasonal_terms(n, period, "trigonometric", j) for j in (None, 1, period // 2)]
    # A table is named by its number of terms, which is all that the distribution depends on.
    for count, terms in {len(terms): terms for terms in [dummies, *trigonometric]}.items():
        lags = seasonal_lags(n, period)
        statistics = stability_statistic(terms * residuals[:, None], lags)
        yield f"canova-hansen {period} {count}", lags, statistics


def seasonal_sizes(period: int) -> tuple[int, ...]:
    """Return many small sizes, since the distribution jumps each time the window widens."""
    small = np.geomspace(shortest_seasonal_series(period) - 1, 200, 36).round().astype(int)
    return (*map(int, small), 240, 300, 380, 500, 700, 1000, 2000, 4000)


FAMILIES = (
    Family(draw_dickey_fuller_and_breitung, (FEWEST_OBSERVATIONS, *SIZES), 100_000),
    Family(draw_opp, SIZES, 60_000),
    *(Family(partial(draw_canova_hansen, p), seasonal_sizes(p), 10_000) for p in PERIODS),
)


def simulate(family: Family, n: int, replications: int, seed: int) -> dict[tuple[str, int], Floats]:
    """Return the family's statistics at one sample size, by table and lags."""
    rng = np.random.default_rng([seed, n])
    batch = max(_BATCH_VALUES // n, 1)
    found = defaultdict(list)
    for done in range(0, replications, batch):
        noise = rng.standard_normal((min(batch, replications - done), n))
        for table, lags, values in family.draw(noise):
            found[table, lags].append(values)
    return {key: np.concatenate(parts) for key, parts in found.items()}


def simulate_grid(family: Family) -> Grid:
    """Return each table's quantiles at every size and window."""
    grid: Grid = defaultdict(dict)
    for n in family.sizes:
        for (table, lags), values in simulate(family, n, family.replications_at(n), SEED).items():
            grid[table][n, lags] = np.quantile(values, PROBABILITIES)
    return grid


def fit_surface(points: dict[tuple[int, int], Floats]) -> Floats:
    """Return one table's coefficients, one row a probability."""
    design = np.array([surface_terms(n, lags) for n, lags in points])
    target = np.array(list(points.values()))
    if not any(lags for _, lags in points):
        design = design[:, :TERMS_WITHOUT_LAGS]
    # An error matters in proportion to how narrow the distribution is at that grid point.
    spread = np.ptp(target[:, 2:-2], axis=1, keepdims=True)
    # Where the window follows from the size the terms are nearly collinear, hence the cut-off.
    coefficients: Floats = np.linalg.lstsq(design / spread, target / spread, rcond=1e-6)[0].T
    return coefficients.round(3 - int(np.floor(np.log10(spread.min()))))


def module_text(surfaces: dict[str, Floats]) -> str:
    """Return the source of the module that stores the coefficients."""
    lines = [
        '"""Written by `python -m benchmarks.unit_root_tables --write`. Do not edit.',
        "",
        "For each of `_tables.PROBABILITIES` in turn, the coefficients of `_tables.surface_terms`.",
        '"""',
        "",
        "SURFACES = {",
    ]
    for table, coefficients in sorted(surfaces.items()):
        numbers = " ".join(f"{c:.10g}" for c in coefficients.ravel())
        rows = textwrap.wrap(numbers, 95, break_on_hyphens=False)
        lines += [f'    "{table}": """', *rows[:-1], rows[-1] + '""",']
    return "\n".join([*lines, "}", ""])


def worst_size_error(family: Family, n: int, replications: int) -> tuple[float, str]:
    """Return how far from 5% a tail strays on new draws, and the table in which it does."""
    errors = []
    for (table, lags), values in simulate(family, n, replications, SEED + 1).items():
        lower, upper = np.interp([0.05, 0.95], PROBABILITIES, quantiles(table, n, lags))
        share = np.mean(values > upper if table.startswith(("phi", "canova")) else values < lower)
        errors.append((abs(float(share) - 0.05), f"{table}, {lags} lags"))
    return max(errors)


def main() -> None:
    parser = argparse.ArgumentParser(description="Check or regenerate the p-value tables.")
    parser.add_argument("--write", action="store_true", help="simulate and store the tables")
    if parser.parse_args().write:
        grids = map(simulate_grid, FAMILIES)
        surfaces = {table: fit_surface(points) for grid in grids for table, points in grid.items()}
        Path(_quantiles.__file__).write_text(module_text(surfaces))
        show("Tables written", str(len(surfaces)))
        return
    print("Largest distance from a 5% size, off the grid (20,000 draws; standard error 0.15)")
    for n in (21, 54, 120, 400):
        usable = [family for family in FAMILIES if family.sizes[0] <= n]
        error, where = max(worst_size_error(family, n, 20_000) for family in usable)
        show(f"n = {n} ({where})", f"{100 * error:.2f} points")


if __name__ == "__main__":
    main()
