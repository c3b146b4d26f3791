"""A diagnosis as tables of text, for any medium to lay out."""

from collections.abc import Iterator
from dataclasses import dataclass

from cliots_engine.outliers import OutlierSearch
from cliots_engine.unitroot import Correlogram, StationarityAssessment, UnitRootResult
from cliots_engine.unitroot.result import p_value_text
from tasks.diagnostics.diagnosis import PART_NAMES, Diagnosis
from tasks.diagnostics.outliers import TYPE_NAMES, outlier_rows
from tasks.diagnostics.periods import period_label

_LAGS_SHOWN = 12
_STRATEGIES = {
    "dickey_fuller": "Dickey-Fuller",
    "trend_diagnosis": "Trend diagnosis",
    "correlogram": "Correlogram",
}


@dataclass(frozen=True)
class Table:
    """Formatted cells under a title, with any notes to put below them."""

    title: str
    header: list[str]
    rows: list[list[str]]
    notes: tuple[str, ...] = ()


def diagnosis_tables(diagnosis: Diagnosis) -> list[Table]:
    """Return the evidence behind the verdict, leaving out any table that would be empty."""
    assessments = {n: e.stationarity for n, e in diagnosis.versions.items() if e.stationarity}
    tables = [
        _strategies(assessments),
        _tests(assessments),
        *([_correlogram(assessments["raw"].correlogram)] if "raw" in assessments else []),
        *(_outliers(diagnosis.search) if diagnosis.search else []),
        _memory(diagnosis),
        _cycles(diagnosis),
        *_long_cycles(diagnosis),
    ]
    return [table for table in tables if table.rows]


def _strategies(assessments: dict[str, StationarityAssessment]) -> Table:
    rows = []
    for version, assessment in assessments.items():
        findings = {name: str(model) for name, model in assessment.conclusions.items()}
        findings["correlogram"] = assessment.correlogram.finding
        rows += [[version, _STRATEGIES[name], finding] for name, finding in findings.items()]
    return Table("Strategies", ["Series", "Strategy", "Finding"], rows)


def _tests(assessments: dict[str, StationarityAssessment]) -> Table:
    tests = {key: test for a in assessments.values() for key, test in a.tests.items()}
    rows = [
        [
            test.name + " with trend" * key.endswith("_ct"),
            test.null,
            *(c for a in assessments.values() for c in _cells(a.tests.get(key))),
        ]
        for key, test in tests.items()
    ]
    header = [cell for version in assessments for cell in (version.capitalize(), "p-value")]
    skipped = dict.fromkeys(
        f"Not run: {key}. {reason}"
        for assessment in assessments.values()
        for key, reason in assessment.skipped.items()
    )
    notes = ("* The null hypothesis is rejected at 5%.", *skipped)
    return Table("Unit-root and stationarity tests", ["Test", "Null", *header], rows, notes)


def _cells(test: UnitRootResult | None) -> list[str]:
    if test is None:
        return ["", ""]
    return [f"{test.statistic:.4g}", p_value_text(test.p_value) + " *" * test.rejects()]


def _correlogram(correlogram: Correlogram) -> Table:
    both = zip(correlogram.autocorrelations, correlogram.partial_autocorrelations, strict=True)
    rows = [[str(lag), *(f"{r:z.3f}" for r in pair)] for lag, pair in enumerate(both, 1)]
    note = f"White noise stays within {correlogram.band:.3f} of zero at 19 lags in 20."
    return Table("Correlogram", ["Lag", "Autocorrelation", "Partial"], rows[:_LAGS_SHOWN], (note,))


def _outliers(search: OutlierSearch) -> Iterator[Table]:
    rows = [
        [
            period_label(search.corrected, row["period"]),
            f"{row['type']}, {TYPE_NAMES[row['type']]}",
            f"{row['effect']:.4g}",
            f"{row['t_stat']:.1f}",
        ]
        for row in outlier_rows(search)
    ]
    ends_in_one = search.corrected.last_valid_index() in set(search.outliers["period"])
    yield Table(
        f"Outliers beyond |t| = {search.critical_value:.3g}",
        ["Period", "Type", "Effect", "t"],
        rows,
        ("Only later values can tell the type of the last one.",) * ends_in_one,
    )
    checks = {
        "Ljung-Box": ("no autocorrelation", search.checks.ljung_box),
        "Breusch-Godfrey": ("no autocorrelation", search.checks.breusch_godfrey),
        "Jarque-Bera": ("normality", search.checks.normality),
    }
    yield Table(
        f"Residuals of the outlier search's {search.model.order}",
        ["Test", "Null", "Statistic", "p-value"],
        [
            [name, null, f"{check.statistic:.4g}", p_value_text(check.p_value)]
            for name, (null, check) in checks.items()
        ],
    )


def _memory(diagnosis: Diagnosis) -> Table:
    rows = [
        [
            version,
            "changes" if estimate.differences else "levels",
            f"{exponent:g}",
            str(bandwidth),
            f"{d:.3f}",
            f"{error:.3f}",
        ]
        for version, examination in diagnosis.versions.items()
        if (estimate := examination.memory)
        for exponent, bandwidth, d, error in estimate.sensitivity.itertuples()
    ]
    header = ["Series", "Estimated on", "Exponent", "Frequencies", "d", "Standard error"]
    return Table("Memory of the series, by GPH", header, rows)


def _cycles(diagnosis: Diagnosis) -> Table:
    rows = []
    for name, cycle in diagnosis.cycles.items():
        known = cycle.dropna()
        points = [
            f"{known.iloc[at]:+.3g} at {period_label(cycle, known.index[at])}"
            for at in (int(known.argmin()), int(known.argmax()), -1)
        ]
        rows.append([PART_NAMES[name], f"{cycle.std(ddof=0):.3g}", *points])
    header = ["Filter", "Standard deviation", "Lowest", "Highest", "Latest"]
    return Table("Deviation from trend", header, rows)


def _long_cycles(diagnosis: Diagnosis) -> Iterator[Table]:
    if (fit := diagnosis.long_cycles) is None:
        return
    rows = [
        [
            f"{cycle.period:.4g}",
            "{:.4g} to {:.4g}".format(*cycle.interval),
            f"{cycle.d:.3f}",
            f"{cycle.standard_error:.3f}",
            "yes" if cycle.significant else "no",
        ]
        for cycle in fit.cycles
    ]
    header = ["Period", "95% interval", "d", "Standard error", "Significant"]
    note = "Periods count values. An infinite one is long memory without a cycle."
    yield Table("Long cycles, by GARMA", header, rows, (note,))
