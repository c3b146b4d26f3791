"""A reading in words, for the terminal, Prefect's artifact and the alerts."""

import math
from datetime import date
from typing import Any

from tasks.index.methods import Labels, find_method
from tasks.index.next_month import WhatItWouldTake
from tasks.reading.model import ComponentReading, Reading, Rule, SecondOpinion


def reading_headline(reading: Reading) -> str:
    """Give the answer in one line."""
    title = f"{reading.title} ({reading.index})" if reading.title else reading.index
    marks = " (unconfirmed)" * reading.unconfirmed + " (provisional month)" * reading.provisional
    return f"{title}, {reading.period:%B %Y}: {reading.state.upper()}{marks}"


def reading_summary(reading: Reading) -> list[tuple[str, str]]:
    """Return the labelled lines under the headline."""
    in_recession = reading.state == "recession"
    rule = describe_rule(reading.rule, in_recession=in_recession)
    since = f"{reading.since:%B %Y}"
    if point := reading.turning_point:
        since += f", implying a {'peak' if in_recession else 'trough'} in {point:%B %Y}"
    opinion = reading.second_opinion
    band = f"{reading.lower:.1%} to {reading.upper:.1%}"
    return [
        ("Probability", f"{reading.value:.1%} (90% band {band}); {rule}"),
        ("Month has", describe_coverage(reading)),
        *([("Provisional", describe_provisional(reading.period))] if reading.provisional else []),
        ("Since", since),
        *([("Second opinion", describe_opinion(opinion))] if opinion else []),
        *([("Track record", reading.track_record)] if reading.track_record else []),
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
    labels = reading.labels
    header = ["Component", "Series", labels.figure_heading, "Weight", "Points", "Data through"]
    return header, [_component_row(row, labels) for row in reading.components]


def describe_coverage(reading: Reading) -> str:
    """Say how many components have a value for the month, and name them if they are few."""
    text = f"{reading.components_in_month} of {reading.components_in_use} components"
    if 0 < 2 * reading.components_in_month <= reading.components_in_use:
        names = (
            c.component for c in reading.components if c.growth is not None and not c.is_leading
        )
        text += f" so far ({', '.join(names)}), so it is not the whole picture"
    return text


def describe_next_month(needed: WhatItWouldTake) -> str:
    """Say what the next month would have to be to change the state."""
    event = f"{needed.signal} {'a' if needed.signal == 'start' else 'the'} signal"
    if not needed.possible:
        return f"No single month could {event}."
    if not needed.figures:
        return f"Whatever its figures, the next month would {event}."
    way = "worse" if needed.signal == "start" else "better"
    return f"If all series moved together, next figures {way} than these would {event}."


def next_month_table(needed: WhatItWouldTake) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of those figures, with the digits that tell them apart."""
    rows = []
    for figure in needed.figures:
        last, change = figure.last_value, figure.value - figure.last_value
        digits = min(max(2 - math.floor(math.log10(abs(change) or 1)), 0), 8)
        values = [f"{last:,.{digits}f}", f"{figure.value:,.{digits}f}", f"{change:+,.{digits}f}"]
        rows.append([figure.component, f"{figure.period:%Y-%m}", *values])
    return ["Component", "Month", "Last value", "Next value", "Change"], rows


def describe_provisional(period: date) -> str:
    """Say why a month cannot change the state yet."""
    return f"Series that could decide {period:%B} are still to come, so it cannot change the state."


def describe_opinion(opinion: SecondOpinion) -> str:
    """Say what the other method makes of the same data."""
    name = find_method(opinion.method).labels.name
    subject = name[0].upper() + name[1:]
    if opinion.value is None:
        return f"{subject} gives none. {opinion.reason}"
    says = f"{opinion.state}, at {opinion.value:.1%} in {opinion.period:%B %Y}"
    says += " (a provisional month)" * opinion.provisional
    if opinion.agrees:
        return f"{subject} agrees: {says}."
    return f"The two methods disagree: {name} says {says}. Take the state as uncertain."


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


def _component_row(row: ComponentReading, labels: Labels) -> list[str]:
    names = [row.component, row.series_id]
    through = f"{row.last_period:%Y-%m}" if row.last_period else "none"
    if row.last_period and row.is_quarterly:
        through = f"{row.last_period.year}Q{(row.last_period.month + 2) // 3}"
    if row.contribution is None:
        return [*names, "", "", "", f"{through} ({row.status}, left out)"]
    if row.is_leading:
        through += " (leading)"
    elif row.status == "late":
        through += f" (late, {labels.without_value})"
    says = labels.figure.format_map(vars(row))
    weight = "" if row.is_leading else f"{row.weight:.2f}"
    return [*names, says, weight, f"{100 * row.contribution:z.1f}", through]
