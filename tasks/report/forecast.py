"""The page of `cliots forecast`."""

import math
from pathlib import Path

import pandas as pd

from cliots_engine.arima import Forecast
from tasks.diagnostics.forecast import describe_forecast, estimates_table, number_format
from tasks.report.charts import COLOURS, Panel, Spec, chart, line, time_axis
from tasks.report.page import write_page

_INNER_LEVELS = (0.8, 0.5)
# The history shown is this many times as long as the forecast, so that the fan can be read.
_HISTORY_PER_STEP = 4
_LEAST_HISTORY = 24


def write_forecast_page(forecast: Forecast, source: str, path: Path) -> Path:
    """Write the fan and its table, and return the page's path. `source` describes the data."""
    described = describe_forecast(forecast, source)
    levels = [forecast.level, *(level for level in _INNER_LEVELS if level < forecast.level)]
    spec = number_format(forecast)
    return write_page(
        "forecast.html",
        path,
        [source],
        forecast=described,
        estimates=described["estimates"] and estimates_table(described),
        short=math.isfinite(forecast.degrees_of_freedom),
        number=f"{{:{spec}}}".format,
        levels=[f"{100 * level:g}%" for level in levels],
        fan_chart=_fan_chart(forecast, described["series"], levels, spec),
    )


def _fan_chart(forecast: Forecast, name: str, levels: list[float], hover_format: str) -> Spec:
    ahead = forecast.forecast
    history = forecast.history.iloc[-max(_HISTORY_PER_STEP * len(ahead), _LEAST_HISTORY) :]

    def from_last_value(values: pd.Series, name: str, **style: object) -> Spec:
        trace = line(pd.concat([history.iloc[-1:], values]), name, hover_format, width=0)
        return trace | style

    traces = []
    for level in levels:
        lower, upper = forecast.interval(level)
        hover = {} if level == forecast.level else {"hoverinfo": "skip", "hovertemplate": ""}
        fill = {"fill": "tonexty", "fillcolor": COLOURS["wash"]}
        traces += [
            from_last_value(lower, f"Lower {100 * level:g}%", **hover),
            from_last_value(upper, f"Upper {100 * level:g}%", **hover, **fill),
        ]
    dotted = {"color": COLOURS["ink"], "width": 1.8, "dash": "2px,3px"}
    traces += [
        from_last_value(ahead["value"], "Forecast", line=dotted),
        line(history, name, hover_format, width=1.8),
    ]
    return chart(time_axis(history.index.append(ahead.index)), Panel(traces))
