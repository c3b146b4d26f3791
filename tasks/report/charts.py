"""Charts as the plain dicts that Plotly's script takes. `draw.js` adds what they all share."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Spec: TypeAlias = dict[str, Any]

# Blue and burnt orange stay apart in colour blindness. Shape or position says it again.
COLOURS = {
    "ink": "#1b2430",
    "muted": "#5a6472",
    "rule": "#d5d9df",
    "grid": "#eceef1",
    "shade": "#dcdfe4",
    "faint": "#98a1ad",
    "blue": "#17497d",
    "wash": "#17497d26",
    "orange": "#b8500a",
}
PROBABILITY_AXIS = {"range": [-0.02, 1.04], "tickformat": ".0%", "tickvals": [0, 0.5, 1]}


@dataclass(frozen=True)
class Panel:
    """Traces on one vertical axis. `levels` are dashed lines; `height` is relative."""

    traces: list[Spec]
    axis: Spec = field(default_factory=dict)
    title: str = ""
    levels: Sequence[float] = ()
    height: float = 1


def as_text(text: str) -> str:
    """Disarm the tags and %{fields} that Plotly would interpret in a label."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def line(
    series: pd.Series,
    name: str,
    hover_format: str = ",.6~r",
    *,
    colour: str = "blue",
    width: float = 1.4,
    notes: pd.Series | None = None,
    **style: object,
) -> Spec:
    """Draw a series, broken at its gaps. `notes` follow the values of their periods on hover."""
    trace: Spec = _points(series) | {
        "name": as_text(name),
        "mode": "lines",
        "line": {"color": COLOURS[colour], "width": width},
        # In a gap Plotly shows the nearest value, and `xother` then names that value's period.
        "hovertemplate": f"%{{y:{hover_format}}}%{{_xother}}",
    }
    if notes is not None:
        trace["hovertemplate"] += "%{text}"
        said = {period: f" ({as_text(note)})" for period, note in notes.items()}
        trace["text"] = [said.get(period, "") for period in series.index]
    return trace | style


def area(series: pd.Series, name: str, **style: Any) -> Spec:
    """Draw a probability, filled down to zero."""
    return line(series, name, ".1%", fill="tozeroy", fillcolor=COLOURS["wash"], **style)


def marks(series: pd.Series, symbol: str, colour: str = "orange", size: int = 7) -> Spec:
    """Mark some periods. They take no hover, which would also catch their neighbours."""
    marker = {"symbol": symbol, "color": COLOURS[colour], "size": size}
    style = {"mode": "markers", "hoverinfo": "skip", "cliponaxis": False}
    return (
        _points(series)
        | style
        | {"marker": marker | {"line": {"width": 1.4 * ("-open" in symbol)}}}
    )


def spells(flags: ArrayLike) -> list[list[int]]:
    """Return where each run of true values starts, and where it stops."""
    edges = np.flatnonzero(np.diff(np.asarray(flags, int), prepend=0, append=0))
    return list(edges.reshape(-1, 2).tolist())


def recession_shading(in_recession: pd.Series) -> list[Spec]:
    """Shade each run of true months. A month's point lies in the middle of its shade."""
    months, half = in_recession.index, pd.Timedelta(days=15)
    style = {"type": "rect", "layer": "below", "fillcolor": COLOURS["shade"], "line": {"width": 0}}
    return [
        style
        | {"x0": f"{months[first] - half:%Y-%m-%d}", "x1": f"{months[stop - 1] + half:%Y-%m-%d}"}
        for first, stop in spells(in_recession)
    ]


def time_axis(periods: pd.Index, hover_prefix: str = "") -> Spec:
    """Span these months, quarters or years, or these numbers if a series has no dates."""
    span = {"range": _positions(periods[[0, -1]])} if len(periods) > 1 else {}
    if not isinstance(periods, pd.DatetimeIndex):
        return span | {"type": "linear", "hoverformat": "d"}
    months_apart = math.gcd(*np.diff(12 * periods.year + periods.month).tolist())
    name = {3: "%YQ%q", 12: "%Y"}.get(months_apart, "%B %Y")
    return span | {"type": "date", "hoverformat": hover_prefix + name}


def chart(axis: Spec, *panels: Panel, shading: Sequence[Spec] = ()) -> Spec:
    """Stack panels, the first on top, over one horizontal axis."""
    gap = 0.13 if any(panel.title for panel in panels[1:]) else 0.07
    unit = (1 - gap * (len(panels) - 1)) / sum(panel.height for panel in panels)
    data, top = [], 1.0
    layout: Spec = {"shapes": [], "annotations": []}
    for number, panel in enumerate(panels, start=1):
        suffix = str(number) * (number > 1)
        y, bottom = f"y{suffix}", max(top - unit * panel.height, 0)
        data += [trace | {"yaxis": y} for trace in panel.traces]
        layout[f"yaxis{suffix}"] = panel.axis | {"domain": [bottom, top]}
        layout["xaxis"] = axis | {"anchor": y}
        layout["shapes"] += [s | {"yref": f"{y} domain", "y0": 0, "y1": 1} for s in shading]
        layout["shapes"] += [_level(level, y) for level in panel.levels]
        if panel.title:
            layout["annotations"].append({"text": as_text(panel.title), "y": top})
        top = bottom - gap
    return {"data": data, "layout": layout}


def _level(level: float, y: str) -> Spec:
    dashes = {"color": COLOURS["orange"], "width": 1.2, "dash": "5px,4px"}
    ends = {"xref": "paper", "x0": 0, "x1": 1, "yref": y, "y0": level, "y1": level}
    return {"type": "line", "line": dashes} | ends


def _points(series: pd.Series) -> Spec:
    values = [value if math.isfinite(value) else None for value in series.tolist()]
    return {"x": _positions(series.index), "y": values}


def _positions(index: pd.Index) -> list[Any]:
    if isinstance(index, pd.DatetimeIndex):
        return list(np.datetime_as_string(index.to_numpy(), "M").tolist())
    return index.tolist()
