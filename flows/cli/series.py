"""`cliots series`."""

from flows.cli.options import Home, Json
from flows.cli.output import formatted, print_json, print_table
from tasks.console import warn
from tasks.home import find_home


def series(as_json: Json = False, home: Home = None) -> None:
    """List the series held, each with the load that gave its newest vintage."""
    from warehouse.contents import list_series
    from warehouse.reader import open_reader

    with open_reader(find_home(home), warn) as warehouse:
        rows = list_series(warehouse)
    if as_json:
        print_json(rows)
        return
    header = ["Series", "Frequency", "From", "To", "Vintages", "Newest", "Source", "Load"]
    has_aliases = any(row["aliases"] for row in rows)
    print_table(
        header + ["Also called"] * has_aliases,
        (
            [row["series_id"], row["frequency"]]
            + [formatted(row[key], "%Y-%m") for key in ("first_period", "last_period")]
            + [row[key] for key in ("vintages", "last_checked", "source", "load_id")]
            + [", ".join(row["aliases"])] * has_aliases
            for row in rows
        ),
    )
