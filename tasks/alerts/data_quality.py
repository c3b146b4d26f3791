"""What is new in a run's diagnostics, and the one alert that says so."""

import math
from collections.abc import Iterator, Sequence
from datetime import date

from cliots_engine.cycle.chronology import add_months
from tasks.alerts.outbox import Alert, raise_alert
from tasks.diagnostics.component import ComponentCheck
from tasks.index.nowcast import Nowcast
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from warehouse.connection import Warehouse
from warehouse.diagnostics import Record, earlier_record

_LATEST_MONTHS = 6
# The search keeps |t| from about 4.2, and outliers near that value come and go with revisions.
_CLEAR_T = 5.0


def alert_on_data_quality(
    warehouse: Warehouse,
    run: Run,
    inputs: Inputs,
    nowcast: Nowcast,
    checks: Sequence[ComponentCheck],
) -> None:
    """Raise one alert for what this run's checks found, and no earlier run's did."""
    record = earlier_record(warehouse, run.index_name, nowcast.as_of, with_past=inputs.is_past)
    if alert := data_quality_alert(nowcast, checks, record):
        raise_alert(warehouse, run, alert, to_send=not inputs.is_past)


def data_quality_alert(
    nowcast: Nowcast, checks: Sequence[ComponentCheck], record: Record
) -> Alert | None:
    """List the findings that no earlier run had. A first run has nothing to compare with."""
    if not record.verdicts:
        return None
    index_name, as_of = nowcast.definition.name, nowcast.as_of
    since = add_months(nowcast.period, -_LATEST_MONTHS)
    outliers = {key: line for c in checks for key, line in _new_outliers(c, record, since)}
    doubted = [check for check in checks if _stops_looking_stationary(check, record, as_of)]
    names = [series_id for series_id, _ in outliers] + [check.series_id for check in doubted]
    if not names:
        return None
    findings = [
        *outliers.values(),
        *(f"{c.component} ({c.series_id}) has changed. {c.verdict}" for c in doubted),
    ]
    body = [
        f"The checks of {index_name} as of {as_of} found:",
        *(f"- {finding}" for finding in findings),
        "",
        "The reading was published, and it rests on these data. Compare them with their source: "
        "a real shock needs no action, an error needs a corrected load. `cliots diagnose SERIES "
        "--log` shows the evidence.",
    ]
    return Alert(
        "data_quality",
        repr((as_of, list(outliers), [check.component for check in doubted])),
        f"{index_name}: check the data of {', '.join(dict.fromkeys(names))}",
        "\n".join(body),
        as_of,
        max((period for _, period in outliers), default=None),
    )


def _new_outliers(
    check: ComponentCheck, record: Record, since: date
) -> Iterator[tuple[tuple[str, date], str]]:
    """Know an outlier by its series and month: its type often changes as later months arrive."""
    known = {
        row["period"]
        for row in record.outliers
        if row["series_id"] == check.series_id and abs(row["t_stat"]) >= _CLEAR_T
    }
    for outlier in check.outliers:
        period, t_stat = outlier["period"].date(), outlier["t_stat"]
        if period > since and abs(t_stat) >= _CLEAR_T and period not in known:
            effect = outlier["effect"]
            size = f"{math.expm1(effect):+.1%}" if check.is_logged else f"{effect:+.4g}"
            yield (
                (check.series_id, period),
                f"{check.component} ({check.series_id}) has an outlier in {period:%Y-%m}: "
                f"{size} against its usual path (t = {t_stat:.1f}).",
            )


def _stops_looking_stationary(check: ComponentCheck, record: Record, as_of: date) -> bool:
    """Ask for a year without doubt, so that a borderline series cannot alert by turns."""
    judged = [
        row
        for row in record.verdicts
        if row["component"] == check.component and row["growth_is_stationary"] is not None
    ]
    last_year = [row for row in judged if (as_of - row["as_of"]).days <= 366] or judged[-1:]
    was_stationary = bool(last_year) and all(row["growth_is_stationary"] for row in last_year)
    return was_stationary and check.growth_is_stationary is False
