"""The index and its components, month by month."""

import pandas as pd

from tasks.index.definition import Component
from tasks.index.methods import find_method
from tasks.reading.model import Reading
from tasks.report.charts import PROBABILITY_AXIS, Panel, Spec, area, chart, line, marks, time_axis
from warehouse.connection import Row, Warehouse
from warehouse.report import component_months_of_run


def index_chart(reading: Reading, months: pd.DataFrame, shading: list[Spec]) -> Spec:
    """Draw the index with its thresholds, the second opinion, and a dot on the reading."""
    values = months["value"]
    traces = [
        area(values, reading.title or reading.index, notes=months["state"], width=1.6),
        marks(values.iloc[-1:], "circle", "blue", size=8),
    ]
    if (second := months["second_opinion"].astype(float)).notna().any():
        traces.append(line(second, "Second opinion", ".1%", colour="faint", width=1.1, zorder=-1))
    axis = PROBABILITY_AXIS | {"tickvals": [0, 0.25, 0.5, 0.75, 1]}
    panel = Panel(traces, axis, levels=thresholds(reading))
    return chart(time_axis(months.index), panel, shading=shading)


def thresholds(reading: Reading) -> list[float]:
    """Return the level at which a recession starts, and that at which it ends if it differs."""
    return sorted({reading.rule.entry, reading.rule.exit})


def components_section(
    warehouse: Warehouse, reading: Reading, definition: Row, calendar: pd.Index, shading: list[Spec]
) -> list[Row]:
    """Return the definition of each component that has a fit, with its `chart` and `measure`."""
    months = dict(list(component_months_of_run(warehouse, reading.run_id).groupby("component")))
    quarterly = {row.component for row in reading.components if row.is_quarterly}
    adapt = find_method(reading.method).adapt
    return [
        component
        | {
            "chart": _component_chart(
                component, own, calendar, shading, component["name"] in quarterly
            ),
            "measure": _measure(
                adapt(Component.model_validate(component)), component["name"] in quarterly
            ),
        }
        for component in definition["components"]
        if (own := months.get(component["name"])) is not None
    ]


def _measure(component: Component, is_quarterly: bool) -> str:
    months = "quarterly" if is_quarterly else f"{component.span}-month"
    kinds = {"difference": f"{months} change", "level": "level"}
    words = kinds.get(component.transform, f"{months} log growth, %")
    return words + ", seasons removed" * component.adjust + ", sign reversed" * (component.sign < 0)


def _component_chart(
    component: Row,
    months: pd.DataFrame,
    calendar: pd.Index,
    shading: list[Spec],
    is_quarterly: bool,
) -> Spec:
    screened = months.index[months["screened"]]
    carried = months.index[months["growth"].isna() & months["growth"].notna().cummax()]
    # The months in which a component did not count have no row, and must break the lines.
    scale = 100 if component.get("transform", "log-growth") == "log-growth" else 1
    growth = scale * months["growth"].reindex(calendar)
    probability = months["filtered_probability"].reindex(calendar)
    if is_quarterly:
        # The two months between values are no gap.
        growth = growth.ffill(limit=1).bfill(limit=1)
        carried = carried[growth[carried].isna()]

    # A few months of 2020 would flatten all the others, so they are marked at the scale's edge.
    usual = scale * months["growth"].drop(screened)
    margin = 0.15 * (usual.max() - usual.min())
    low, high = float(usual.min() - margin), float(usual.max() + margin)
    above = [
        line(growth, component["name"], ".1f", width=1, notes=pd.Series("screened", screened)),
        marks(growth[screened].clip(low, high), "x-thin-open", size=6),
    ]
    below = [
        area(probability, "Probability", width=1, notes=pd.Series("carried", carried)),
        marks(probability[carried], "circle-open"),
    ]
    return chart(
        time_axis(calendar),
        Panel(above, {"range": [low, high], "zeroline": True, "nticks": 5}, height=1.7),
        Panel(below, PROBABILITY_AXIS | {"tickvals": [0, 1]}),
        shading=shading,
    )
