"""The diagnostics of a monthly run."""

from tasks.console import warn
from tasks.diagnostics.component import ComponentCheck, check_component
from tasks.index.nowcast import Nowcast
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from warehouse.connection import Row, Warehouse
from warehouse.diagnostics import save_diagnostics


def diagnose_components(
    warehouse: Warehouse, run: Run, inputs: Inputs, nowcast: Nowcast
) -> list[ComponentCheck]:
    """Check each component that the index uses, and store the evidence.

    A diagnostic that fails is stored with its reason and warned of; the run goes on.
    """
    checks = [check_component(fitted, inputs.snapshot) for fitted in nowcast.components]
    for check in checks:
        for error in dict.fromkeys(row["error"] for row in check.tests if row["error"]):
            warn(f"A diagnostic of {check.component} failed; the nowcast stands. {error}")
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
    return checks


def _names(check: ComponentCheck) -> Row:
    return {"component": check.component, "series_id": check.series_id}
