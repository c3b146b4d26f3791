"""A reading in words, for the terminal, Prefect's artifact and the alerts."""

from typing import Any

from tasks.index.reading import ComponentReading, Reading, Rule


def reading_headline(reading: Reading) -> str:
    """Give the answer in one line."""
    title = f"{reading.title} ({reading.index})" if reading.title else reading.index
    return f"{title}, {reading.period:%B %Y}: {reading.state.upper()}"


def reading_summary(reading: Reading) -> list[tuple[str, str]]:
    """Return the labelled lines under the headline."""
    in_recession = reading.state == "recession"
    rule = describe_rule(reading.rule, in_recession=in_recession)
    since = f"{reading.since:%B %Y}"
    if point := reading.turning_point:
        since += f", implying a {'peak' if in_recession else 'trough'} in {point:%B %Y}"
    band = f"{reading.lower:.1%} to {reading.upper:.1%}"
    return [
        ("Probability", f"{reading.value:.1%} (90% band {band}); {rule}"),
        ("Since", since),
        (
            "Months ahead",
            "  ".join(f"{m.period:%b} {m.value:.0%}" for m in reading.outlook),
        ),
        ("Data", reading.source),
        ("Data age", f"{reading.data_age_days} days since the end of the month"),
        ("As of", str(reading.as_of)),
    ]


def component_table(reading: Reading) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of the table of components."""
    header = ["Component", "Series", "Probability", "Weight", "Points", "Data through"]
    return header, [_component_row(row) for row in reading.components]


def describe_rule(rule: Rule, *, in_recession: bool) -> str:
    """Say what it takes to leave a state."""
    verb, level, months = (
        ("ends below", rule.exit, rule.exit_months)
        if in_recession
        else ("starts above", rule.entry, rule.entry_months)
    )
    return f"a recession {verb} {100 * level:g}%" + f" for {months} months" * (months > 1)


def describe_undelivered(delivery: dict[str, Any]) -> str:
    """Say which alert has not reached which destination, and why."""
    return (
        f"The alert {delivery['alert_id']} ({delivery['title']}) is not delivered to "
        f"{delivery['destination']}: {delivery['error'] or 'waiting its turn'}. "
        "Send it with `cliots alerts retry`."
    )


def _component_row(row: ComponentReading) -> list[str]:
    names = [row.component, row.series_id]
    through = f"{row.last_period:%Y-%m}" if row.last_period else "none"
    if row.contribution is None:
        return [*names, "", "", "", f"{through} ({row.status}, left out)"]
    return [
        *names,
        f"{row.filtered_probability:.1%}",
        f"{row.weight:.2f}",
        f"{100 * row.contribution:.1f}",
        f"{through} (late, carried)" if row.status == "late" else through,
    ]
