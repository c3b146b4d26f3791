"""Loads as plain dictionaries, which tests can compare."""

from datetime import date

from tasks.settings import Settings
from tasks.sources import ReadOptions, read_source

TODAY = date(2026, 9, 15)


def read_loads(source, settings=None, wanted=(), **options):
    return read_source(str(source), settings or Settings(), ReadOptions(**options), wanted, TODAY)


def read_vintages(source, settings=None, wanted=(), **options):
    loads = read_loads(source, settings, wanted, **options)
    return [vintage for load in loads for vintage in load.vintages]


def cells(*vintages):
    """Return {series: {"YYYY-MM": value}}, later vintages updating earlier ones."""
    found = {}
    for vintage in vintages:
        for name, values in zip(vintage.series_ids, vintage.values.T.tolist(), strict=True):
            pairs = zip(vintage.periods.astype(str).tolist(), values, strict=True)
            found.setdefault(name, {}).update((month, v) for month, v in pairs if v == v)
    return found
