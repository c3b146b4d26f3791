"""How well each component's model fits."""

from tasks.reading.model import Reading
from warehouse.connection import Row, Warehouse
from warehouse.report import estimates_of_run
from warehouse.results import components_of_run

_COLUMNS = {
    "Separation, sigmas": "{separation:.1f}",
    "Low spells": "{low_episodes}",
    "Low regime, months": "{low_duration:.0f}",
    "High regime, months": "{high_duration:.0f}",
    "Starts agreed": "{starts_agreed} of {starts}",
    "False signals": "{false_signal_risk:.0%}",
    "Missed turns": "{missed_signal_risk:.0%}",
}
_JOINT_COLUMNS = {"Separation, sigmas": "{separation:.2f}", "Weight": "{weight:.2f}"}


def health_section(warehouse: Warehouse, reading: Reading) -> Row:
    """Return the tables of the fits and their estimates, and the components to be wary of."""
    run_id, columns = reading.run_id, _JOINT_COLUMNS if reading.method == "joint" else _COLUMNS
    components = components_of_run(warehouse, run_id)
    fitted = [row for row in components if row["parameters"]]
    fits = [[r["component"], *(cell.format_map(r) for cell in columns.values())] for r in fitted]
    estimates = [
        [
            row["component"],
            row["parameter"],
            f"{row['estimate']:.4f}",
            "none" if row["standard_error"] is None else f"{row['standard_error']:.4f}",
        ]
        for row in estimates_of_run(warehouse, run_id)
    ]
    return {
        "fitted": len(fitted),
        "durations": (fitted[0]["low_duration"], fitted[0]["high_duration"]),
        "left_out": [row for row in components if not row["parameters"]],
        "lone_maximum": [r["component"] for r in fitted if r["starts_agreed"] == 1 < r["starts"]],
        "fits": (["Component", *columns], fits),
        "estimates": (["Component", "Parameter", "Estimate", "Standard error"], estimates),
    }
