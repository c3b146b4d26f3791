"""A diagnosis in plain words."""

import math

from cliots_engine.longmemory import Cycle, GarmaResult
from tasks.diagnostics.diagnosis import PART_NAMES, Diagnosis
from tasks.diagnostics.gaps import describe_filling, gaps_of
from tasks.diagnostics.outliers import count_outliers
from tasks.diagnostics.periods import FREQUENCY_NAMES, period_label, periods_per_year


def describe_series(diagnosis: Diagnosis) -> str:
    """Give the series' name, length and span in one line."""
    series = diagnosis.series
    year = periods_per_year(series)
    first, last = (period_label(series, period) for period in series.index[[0, -1]])
    span = f", {first} to {last}" if year else ""
    return f"{series.name}: {series.count():,} {FREQUENCY_NAMES[year]} values{span}"


def verdict_by_topic(diagnosis: Diagnosis) -> dict[str, str]:
    """Return a short paragraph on each topic that has something to say."""
    raw, search = diagnosis.raw, diagnosis.search
    was_filled = len(gaps_of(diagnosis.series)) and (raw.stationarity or raw.memory)
    topics = {
        "Trend": raw.stationarity.verdict if raw.stationarity else "",
        "Outliers": count_outliers(search) if search else "",
        "Memory": " ".join([raw.memory.reading, *raw.memory.warnings]) if raw.memory else "",
        "Corrected": _without_outliers(diagnosis),
        "Cycles": _long_cycles(diagnosis.long_cycles) if diagnosis.long_cycles else "",
        "Gaps": describe_filling(diagnosis.series, search) if was_filled else "",
        "Not run": _not_run(diagnosis.skipped),
    }
    return {topic: text for topic, text in topics.items() if text}


def _without_outliers(diagnosis: Diagnosis) -> str:
    if diagnosis.corrected is None:
        return ""
    raw, corrected, sentences = diagnosis.raw, diagnosis.corrected, []
    if after := corrected.stationarity:
        if raw.stationarity and raw.stationarity.conclusions == after.conclusions:
            sentences.append("Without the outliers, the strategies find the same trend.")
        else:
            sentences.append(f"Without the outliers the picture changes. {after.verdict}")
    if corrected.memory and not (raw.memory and raw.memory.memory == corrected.memory.memory):
        sentences += [f"Without them, {corrected.memory.reading}", *corrected.memory.warnings]
    return " ".join(sentences)


def _long_cycles(fit: GarmaResult) -> str:
    found = [_cycle(c) for c in fit.cycles if c.significant and math.isfinite(c.period)]
    changes = " in the changes" * bool(fit.differences)
    return " ".join([f"GARMA finds {' and '.join(found) or 'no cycle'}{changes}.", *fit.warnings])


def _cycle(cycle: Cycle) -> str:
    if cycle.years is None:
        return f"a cycle of {cycle.period:.4g} values"
    return f"a cycle of {cycle.years:.3g} years" + (f" ({cycle.name})" if cycle.name else "")


def _not_run(skipped: dict[str, str]) -> str:
    parts: dict[str, list[str]] = {}
    for part, reason in skipped.items():
        parts.setdefault(reason, []).append(PART_NAMES[part])
    return " ".join(f"{', '.join(names)}: {reason}" for reason, names in parts.items())
