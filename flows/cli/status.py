"""`cliots status`."""

from typing import Any

from flows.cli.options import Home, Index, Json
from flows.cli.output import print_json, print_table, print_text
from tasks.console import warn
from tasks.home import find_home


def status(index: Index = None, as_json: Json = False, home: Home = None) -> None:
    """Show the latest reading."""
    from tasks.reading import choose_index, read_reading
    from tasks.settings import load_settings
    from warehouse.reader import open_reader

    folder = find_home(home)
    default = load_settings(folder).index
    with open_reader(folder) as warehouse:
        reading = read_reading(warehouse, choose_index(warehouse, index, default))
    if as_json:
        print_json(reading)
    else:
        print_reading(reading)


def print_reading(reading: dict[str, Any]) -> None:
    """Print a reading for an economist: the answer first, then what lies behind it."""
    title = f"{reading['title']} ({reading['index']})" if reading["title"] else reading["index"]
    print_text(f"{title}, {reading['period']:%B %Y}: {reading['state'].upper()}\n")
    for label, text in _summary(reading):
        print_text(f"  {label:<14}{text}")
    print_text()
    print_table(
        ["Component", "Series", "Probability", "Weight", "Points", "Data through"],
        map(_component_row, reading["components"]),
        indent=2,
    )
    if any(_has_floor(row) for row in reading["components"]):
        print_text("  Points add up to the probability. A component that has missed a past turning")
        print_text("  point gives a few even when it sees no recession.")
    if change := reading["change"]:
        print_text(
            f"\n  Why it moved {_points(change['total'])} points since the reading of "
            f"{change['previous_as_of']} ({change['previous_value']:.1%}):\n"
        )
        rows = [
            [move["component"], *(_points(move[p]) for p in ("new_months", "revisions", "refit"))]
            for move in [*change["components"], change | {"component": "Total"}]
        ]
        print_table(["Component", "New months", "Revisions", "Refit"], rows, indent=2)
    for warning in reading["warnings"]:
        warn(warning)


def _summary(reading: dict[str, Any]) -> list[tuple[str, str]]:
    in_recession, rule = reading["state"] == "recession", reading["rule"]
    side = "exit" if in_recession else "entry"
    threshold = f"ends below {rule[side]:.0%}" if in_recession else f"starts above {rule[side]:.0%}"
    if (months := rule[f"{side}_months"]) > 1:
        threshold += f" for {months} months"
    since = f"{reading['since']:%B %Y}"
    if point := reading["turning_point"]:
        since += f", implying a {'peak' if in_recession else 'trough'} in {point:%B %Y}"
    band = f"{reading['lower']:.1%} to {reading['upper']:.1%}"
    return [
        ("Probability", f"{reading['value']:.1%} (90% band {band}); a recession {threshold}"),
        ("Since", since),
        (
            "Months ahead",
            "  ".join(f"{m['period']:%b} {m['value']:.0%}" for m in reading["outlook"]),
        ),
        ("Data", reading["source"]),
        ("Data age", f"{reading['data_age_days']} days since the end of the month"),
        ("As of", str(reading["as_of"])),
    ]


def _component_row(row: dict[str, Any]) -> list[str]:
    names = [row["component"], row["series_id"]]
    through = f"{row['last_period']:%Y-%m}" if row["last_period"] else "none"
    if row["weight"] is None:
        return [*names, "", "", "", f"{through} ({row['status']}, left out)"]
    return [
        *names,
        f"{row['filtered_probability']:.1%}",
        f"{row['weight']:.2f}",
        f"{100 * row['contribution']:.1f}",
        f"{through} (late, carried)" if row["status"] == "late" else through,
    ]


def _has_floor(row: dict[str, Any]) -> bool:
    weight = row["weight"]
    return bool(weight and row["contribution"] - weight * row["filtered_probability"] > 1e-3)


def _points(change: float) -> str:
    return f"{100 * change:+z.1f}"
