"""What a run leaves in Prefect: a summary for people, and events for automations."""

import re
from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event
from prefect.events.worker import EventsWorker

from flows.monthly import Outcome
from tasks.console import inform, printable
from tasks.settings import Settings
from tasks.wording import component_table, reading_headline, reading_summary
from warehouse.alerts import crossings_to_emit
from warehouse.files import has_warehouse
from warehouse.writer import open_writer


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
        *(f"**Warning:** {_text(warning)}" for warning in reading["warnings"]),
    ]
    if not outcome.is_new:
        blocks.append("Nothing has changed since the last run.")
    key = re.sub(r"[^a-z0-9]+", "-", f"cliots-{reading['index']}".lower())
    create_markdown_artifact("\n\n".join(blocks), key)


def emit_crossings(home: Path, settings: Settings) -> None:
    """Emit `cliots.recession.start` or `.end` for each crossing that has had no event yet."""
    if not has_warehouse(home):
        return
    with open_writer(home, settings.lock_timeout_seconds, inform) as warehouse:
        for alert in crossings_to_emit(warehouse):
            name = alert["index_name"]
            keys = ("alert_id", "index_name", "as_of", "period", "value", "title", "body")
            event = emit_event(
                f"cliots.recession.{alert['kind']}",
                {"prefect.resource.id": f"cliots.index.{name}", "prefect.resource.name": name},
                payload={key: alert[key] for key in keys},
                id=uuid5(NAMESPACE_OID, f"{home} {alert['alert_id']}"),
            )
            if event is None:
                return
            EventsWorker.instance().wait_until_empty()
            with warehouse.transaction():
                warehouse.append("emitted", [{"alert_id": alert["alert_id"]}])


def _text(text: str) -> str:
    """Keep a user's text from being read as Markdown or HTML."""
    line = " ".join(printable(text).split())
    return re.sub(r"[\\`*_\[\]<>|&~#]", lambda sign: f"&#{ord(sign[0])};", line)
