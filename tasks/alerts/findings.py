"""Storing a run's findings, with an alert when one opens and when a serious one closes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from datetime import timedelta
from typing import NamedTuple

from tasks.alerts.outbox import Alert, raise_alert
from tasks.findings import Finding
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from tasks.sources.files.cells.text import listing
from warehouse.alerts import CROSSINGS, alerts_of_run
from warehouse.connection import Warehouse
from warehouse.findings import (
    alerted_since,
    causes_alerted_elsewhere,
    findings_of_run,
    open_failures,
)
from warehouse.results import last_nowcast, last_run


class _Words(NamedTuple):
    """An alert's kind, its title unless the finding has its own, and its last paragraph."""

    kind: str
    title: str
    ending: str


_OTHERS = "If other watched indexes are affected too, `cliots status` lists them."
_CHECK_THE_DATA = _Words(
    "data_quality",
    "{index}: check the data of {subjects}",
    "The reading was published, and it rests on these data. Compare them with their source: a real "
    "shock needs no action, an error needs a corrected load. `cliots diagnose SERIES --log` shows "
    "the evidence.",
)
_OPENED = {
    "failed_run": _Words(
        "failure",
        "The run of {index} failed",
        "Until a run succeeds, a recession could go unseen. You will hear again when one does, or "
        f"if the runs fail for another reason. {_OTHERS}",
    ),
    "unfetched": _Words(
        "stale",
        "{index} cannot fetch {subjects}",
        f"The index goes on with the values stored, so a signal could come late. {_OTHERS}",
    ),
    "left_out": _Words("stale", "", "You will hear again when it is back."),
    "stale": _Words("stale", "", "Until newer data come, a recession could go unseen."),
    "unconfirmed": _Words("data_quality", "", "You will hear again when that is settled."),
}
_CLOSED = {
    "failed_run": _Words("recovery", "The run of {index} works again", "The failure is over."),
    "unfetched": _Words("recovery", "{index} can fetch {subjects} again", "The source answers."),
    "left_out": _Words("recovery", "{index} has {subjects} back", "It counts in the index again."),
    "unconfirmed": _Words(
        "data_quality",
        "{index}: the {subjects} signal is now confirmed",
        "The state no longer rests on an outlying value.",
    ),
}
# A borderline test comes and goes with revisions, so these alert at most once a year.
_BORDERLINE, _YEAR = ("outlier", "nonstationary"), timedelta(days=366)


def record_findings(
    warehouse: Warehouse, run: Run, inputs: Inputs, findings: Sequence[Finding], *, can_send: bool
) -> None:
    """Store a good run's findings, and raise the alerts. Call this before `finish_run`."""
    if inputs.is_past:
        return save_findings(warehouse, run, findings, alerted=[])
    name, as_of = run.index_name, inputs.snapshot.as_of
    before = last_run(warehouse, name)
    rows = findings_of_run(warehouse, before["run_id"]) if before else []
    was_open = [Finding.from_row(row) for row in rows if row["alerted"]]
    if open_failures(warehouse, name):
        # A source that still fails is named again, or the recovery alert would be the last word.
        was_open = [finding for finding in was_open if finding.kind != "unfetched"]
    known = {finding.key for finding in was_open}
    lately = alerted_since(warehouse, name, as_of - _YEAR)
    known |= {tuple(row.values()) for row in lately if row["kind"] in _BORDERLINE}
    if any(alert["kind"] in CROSSINGS for alert in alerts_of_run(warehouse, run.run_id)):
        # A crossing's own alert says whether it is confirmed.
        was_open = [finding for finding in was_open if finding.kind != "unconfirmed"]
        known |= {f.key for f in findings if f.kind == "unconfirmed"}

    alerted, opened = [], []
    for finding in (finding for finding in findings if finding.severity != "note"):
        is_about_data = _OPENED.get(finding.kind, _CHECK_THE_DATA).kind == "data_quality"
        # A first run has nothing to compare with.
        if finding.key in known or (is_about_data and not before):
            alerted.append(finding)
        elif (can_send or is_about_data) and not is_told_elsewhere(warehouse, run, finding):
            opened.append(finding)
    closed = [finding for finding in was_open if _has_closed(finding, findings, inputs)]
    for alert in (*opening_alerts(name, run.run_id, opened), *closing_alerts(run, closed)):
        reading = last_nowcast(warehouse, name)
        assert reading is not None
        body = f"{alert.body}\n\nData: {inputs.source}. As of {as_of}."
        period, value = (
            alert.period or reading["period"],
            None if alert.period else reading["value"],
        )
        alert = replace(alert, body=body, as_of=as_of, period=period, value=value)
        raise_alert(warehouse, run, alert, to_send=True)
    return save_findings(warehouse, run, findings, alerted + opened)


def is_told_elsewhere(warehouse: Warehouse, run: Run, finding: Finding) -> bool:
    """Tell whether another index has alerted on the same outage."""
    if finding.cause is None:
        return False
    return (finding.kind, finding.cause) in causes_alerted_elsewhere(warehouse, run.index_name)


def save_findings(
    warehouse: Warehouse, run: Run, findings: Iterable[Finding], alerted: Sequence[Finding]
) -> None:
    """Store the findings that are open at the end of a run."""
    rows = [asdict(f) | {"run_id": run.run_id, "alerted": f in alerted} for f in findings]
    warehouse.append("findings", rows)


def opening_alerts(index_name: str, occasion: object, opened: Iterable[Finding]) -> Iterator[Alert]:
    """Word findings that are new. Those with the same words share an alert."""
    groups = defaultdict(list)
    for finding in opened:
        groups[_OPENED.get(finding.kind, _CHECK_THE_DATA), finding.title].append(finding)
    for (words, title), group in groups.items():
        yield Alert(
            words.kind,
            repr((occasion, [finding.key for finding in group])),
            title or _title(words, index_name, group),
            "\n\n".join([*dict.fromkeys(finding.text for finding in group), words.ending]),
            period=max((finding.period for finding in group if finding.period), default=None),
        )


def closing_alerts(run: Run, closed: Sequence[Finding]) -> Iterator[Alert]:
    """Word serious findings that are over, an alert for each kind."""
    for kind, words in _CLOSED.items():
        if group := [finding for finding in closed if finding.kind == kind]:
            body = f"{words.ending} `cliots status` shows the reading."
            title = _title(words, run.index_name, group)
            yield Alert(words.kind, f"{kind} closed in run {run.run_id}", title, body)


def _title(words: _Words, index_name: str, group: Sequence[Finding]) -> str:
    subjects = listing(list(dict.fromkeys(finding.subject for finding in group)))
    return words.title.format(index=index_name, subjects=subjects)


def _has_closed(finding: Finding, now_open: Sequence[Finding], inputs: Inputs) -> bool:
    """It has not if its check could not run, or if its subject was taken out of the index."""
    definition = inputs.definition
    names = [component.name for component in definition.components]
    if finding.kind == "unconfirmed":
        return not any(f.subject == finding.subject for f in now_open)
    is_open = any(other.key == finding.key for other in now_open)
    return not is_open and finding.subject in (*names, *definition.series_ids)
