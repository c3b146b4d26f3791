"""The summary that a run leaves in Prefect for people to read."""

import re

from prefect.artifacts import create_markdown_artifact

from flows.monthly import Outcome
from tasks.console import printable
from tasks.reading.text import component_table, reading_headline, reading_summary


def leave_summary(outcome: Outcome) -> None:
    """Attach the reading to the flow run. Runs of one index share a key, and so a history."""
    reading = outcome.reading
    header, rows = component_table(reading)
    table = [list(map(_text, header)), ["---"] * len(header), *(map(_text, row) for row in rows)]
    blocks = [
        f"# {_text(reading_headline(reading))}",
        *(f"**Alert:** {_text(alert['title'])}" for alert in outcome.alerts),
        "\n".join(f"- **{label}:** {_text(text)}" for label, text in reading_summary(reading)),
        "\n".join(f"| {' | '.join(row)} |" for row in table),
        *(f"**Warning:** {_text(warning)}" for warning in reading.warnings),
    ]
    if not outcome.is_new:
        blocks.append("Nothing has changed since the last run.")
    key = re.sub(r"[^a-z0-9]+", "-", f"cliots-{reading.index}".lower())
    create_markdown_artifact("\n\n".join(blocks), key)


def _text(text: str) -> str:
    """Keep a user's text from being read as Markdown or HTML."""
    line = " ".join(printable(text).split())
    return re.sub(r"[\\`*_\[\]<>|&~#]", lambda sign: f"&#{ord(sign[0])};", line)
