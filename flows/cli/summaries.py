"""Several indexes on the terminal, for `run` and `status`."""

from collections.abc import Sequence

from flows.cli.output import print_table
from tasks.console import warn
from tasks.reading.notices import gather_notices, name_indexes
from tasks.reading.summary import Summary

_HEADER = ["Index", "State", "Probability", "Change", "GDP, last two quarters", "Data", "Note"]


def print_summaries(summaries: Sequence[Summary]) -> None:
    """Print a row for each index, and then each warning once."""
    rows = list(map(_row, summaries))
    filled = [at for at in range(len(_HEADER)) if any(row[at] for row in rows)]
    print_table([_HEADER[at] for at in filled], [[row[at] for at in filled] for row in rows])
    watched = [each.name for each in summaries]
    for notice in gather_notices(summaries):
        (text, indexes), *others = notice.texts.items()
        warning = f"{name_indexes([each.name for each in indexes], watched)}: {text}"
        if others:
            names = [each.name for _, indexes in others for each in indexes]
            warning += (
                f" (More like this: {name_indexes(names, watched)}. "
                f"See `cliots status --index {names[0]}`.)"
            )
        warn(warning)


def _row(summary: Summary) -> list[str]:
    if (brief := summary.brief) is None:
        return [summary.name, "no reading yet", "", "", "", "", ""]
    gdp = ""
    if brief.gdp:
        growth = ("  n/a" if each is None else f"{each:+z.1%}" for each in brief.gdp.growth)
        gdp = f"{' '.join(growth)} to {brief.gdp.quarter}"
        gdp += f" ({brief.gdp.stand_in})" * bool(brief.gdp.stand_in)
    return [
        summary.name,
        brief.state.upper() if brief.state == "recession" else brief.state,
        f"{brief.value:.1%}",
        "" if brief.change is None else f"{100 * brief.change:+z.1f}",
        gdp,
        f"{brief.period:%b %Y}",
        ", ".join(brief.marks),
    ]
