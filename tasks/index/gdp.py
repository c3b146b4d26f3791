"""Which of an index's series is its GDP."""

from collections.abc import Container

from tasks.index.definition import Definition


def find_gdp(definition: Definition, quarterly: Container[str]) -> str | None:
    """Choose among the quarterly levels: one named GDP, else the dated one, else the first."""
    levels = [c for c in definition.components if c.is_logged and c.sign == 1 and not c.adjust]
    named = [c.series for c in levels if "gdp" in f"{c.series} {c.name}".lower()]
    candidates = [*named, definition.chronology.dated_from, *(c.series for c in levels)]
    return next((name for name in candidates if name and name in quarterly), None)
