"""The diagnostics of a monthly run."""

import math
from collections.abc import Iterator
from datetime import date

from cliots_engine.cycle.chronology import add_months
from tasks.console import warn
from tasks.diagnostics.component import ComponentCheck, check_component
from tasks.findings import Finding
from tasks.index.nowcast import Nowcast
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from warehouse.connection import Row, Warehouse
from warehouse.diagnostics import save_diagnostics

_LATEST_MONTHS = 6
# The search keeps |t| from about 4.2, and outliers near that value come and go with revisions.
_CLEAR_T = 5.0


def diagnose_components(
    warehouse: Warehouse, run: Run, inputs: Inputs, nowcast: Nowcast
) -> list[Finding]:
    """Check each component that the index uses, and store the evidence.

    A diagnostic that fails is stored with its reason and warned of; the run goes on.
    """
    checks = [check_component(fitted, inputs.snapshot) for fitted in nowcast.components]
    for check in checks:
        if error := next((row["error"] for row in check.tests if row["error"]), None):
            warn(f"A diagnostic of {check.component} failed; the nowcast is not affected. {error}")
    save_diagnostics(
        warehouse,
        run.run_id,
        verdicts=[
            _names(c) | {"growth_is_stationary": c.growth_is_stationary, "verdict": c.verdict}
            for c in checks
        ],
        tests=[_names(check) | row for check in checks for row in check.tests],
        outliers=[_names(check) | row for check in checks for row in check.outliers],
    )
    since = add_months(nowcast.period, -_LATEST_MONTHS)
    return [finding for check in checks for finding in _findings(check, since)]


def _findings(check: ComponentCheck, since: date) -> Iterator[Finding]:
    name, series_id = check.component, check.series_id
    for outlier in check.outliers:
        period, effect, t_stat = outlier["period"].date(), outlier["effect"], outlier["t_stat"]
        if period > since and abs(t_stat) >= _CLEAR_T:
            size = f"{math.expm1(effect):+.1%}" if check.is_logged else f"{effect:+.4g}"
            text = (
                f"{name} ({series_id}) has an outlier in {period:%Y-%m}: {size} against its usual "
                f"path (t = {t_stat:.1f})."
            )
            yield Finding("outlier", series_id, "warning", text, period=period)
    if check.growth_is_stationary is False:
        text = f"The growth of {name} does not look stationary, as the model assumes."
        yield Finding("nonstationary", series_id, "warning", text)
    if any(row["error"] for row in check.tests):
        text = f"Some checks of {name} could not run; the view `diagnostics` says why."
        yield Finding("unchecked", name, "note", text)


def _names(check: ComponentCheck) -> Row:
    return {"component": check.component, "series_id": check.series_id}
