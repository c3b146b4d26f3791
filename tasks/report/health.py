"""How well each component's model fits."""

from tasks.reading.model import Reading
from warehouse.connection import Row, Warehouse
from warehouse.report import estimates_of_run
from warehouse.results import components_of_run


def health_section(warehouse: Warehouse, reading: Reading) -> Row:
    """Return the tables of the fits and their estimates, and the components to be wary of."""
    run_id, columns = reading.run_id, reading.labels.health_columns
    components = [row for row in components_of_run(warehouse, run_id) if not row["is_leading"]]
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
        "summary": reading.labels.health.format(**fitted[0], estimated_by=reading.estimated_by),
        "left_out": [row for row in components if not row["parameters"]],
        "lone_maximum": [r["component"] for r in fitted if r["starts_agreed"] == 1 < r["starts"]],
        "fits": (["Component", *columns], fits),
        "estimates": (["Component", "Parameter", "Estimate", "Standard error"], estimates),
    }
