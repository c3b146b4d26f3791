"""Which of an index's series is its GDP."""

from collections.abc import Container

from tasks.index.definition import Definition


def find_gdp(definition: Definition, quarterly: Container[str]) -> str | None:
    """Choose among the quarterly levels: one named GDP, else the dated one, else the first."""
    levels = [c for c in definition.components if c.is_logged and c.sign == 1 and not c.adjust]
    named = [c.series for c in levels if is_named_gdp(definition, c.series)]
    candidates = [*named, definition.chronology.dated_from, *(c.series for c in levels)]
    return next((name for name in candidates if name and name in quarterly), None)


def is_named_gdp(definition: Definition, series_id: str) -> bool:
    """Tell whether the series, or its component, says that it is GDP."""
    names = [series_id, *(c.name for c in definition.components if c.series == series_id)]
    return any("gdp" in name.lower() for name in names)
