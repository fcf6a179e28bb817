"""What the charts share: their data, their time axis and their look."""

from collections.abc import Mapping
from math import ceil, floor
from typing import Any

import altair as alt
import pandas as pd

from crewgraph._clock import HOUR
from crewgraph.plan.result import Plan
from crewgraph.views import palette

AnyChart = alt.Chart | alt.LayerChart | alt.HConcatChart | alt.VConcatChart
WIDTH = 960

_CLOCK = (
    "(datum.value < 0 ? '-' : '') + format(floor(round(abs(datum.value) * 60) / 60), '02d')"
    " + ':' + format(round(abs(datum.value) * 60) % 60, '02d')"
)
_LABELS = {"labelColor": palette.MUTED, "labelFontSize": 11, "titleColor": palette.MUTED}
_CONFIG = {
    "font": palette.FONT,
    "background": "white",
    "view": {"stroke": None},
    "title": {"anchor": "start", "color": palette.INK, "fontSize": 14, "subtitleColor": palette.MUTED},
    "axis": _LABELS
    | {"titleFontWeight": "normal", "titleFontSize": 12, "gridColor": palette.RULE}
    | {"domainColor": palette.GREY, "tickColor": palette.GREY},
    "legend": {"orient": "top", "title": None, "labelColor": palette.INK, "labelFontSize": 12, "offset": 10}
    | {"labelLimit": 260, "columnPadding": 14},
    "range": {"category": list(palette.SERIES)},
}


def inline(table: pd.DataFrame) -> dict[str, Any]:
    """A table as CSV text, which is compact and is spared Altair's limit of 5,000 rows."""
    types = {name: "number" if column.dtype.kind in "iuf" else "string" for name, column in table.items()}
    text = table.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return {"values": text, "format": {"type": "csv", "parse": types}}


def chart_of(table: pd.DataFrame) -> alt.Chart:
    return alt.Chart(inline(table))


def styled(chart: Any, title: str, subtitle: str = "") -> AnyChart:
    """Give a finished chart its title and the project's look."""
    return chart.properties(
        title=alt.Title(title, subtitle=subtitle or alt.Undefined, offset=10), config=_CONFIG
    )


def blank(title: str, reason: str) -> AnyChart:
    """Stands in for a chart that has nothing to show."""
    mark = chart_of(pd.DataFrame({"reason": [reason]})).mark_text(color=palette.MUTED, fontSize=13)
    return styled(mark.encode(text="reason:N").properties(width=WIDTH, height=40), title)


def clock_axis(field: str, start: float, end: float, ticks: int = 18, **axis: Any) -> alt.X:
    """An x axis in hours, labelled as a clock that may pass 24:00."""
    return alt.X(
        f"{field}:Q",
        title=None,
        scale=alt.Scale(domain=[start, end], nice=False, zero=False),
        axis=alt.Axis(labelExpr=_CLOCK, tickCount=ticks, tickMinStep=0.5, labelFlush=False, **axis),
    )


def time_of_day(field: str, plan: Plan, **axis: Any) -> alt.X:
    """A clock axis over the plan's whole day."""
    start = min([plan.segments.departure.min(), *plan.figures.sign_on]) / HOUR
    end = max([plan.segments.arrival.max(), *plan.figures.sign_off]) / HOUR
    return clock_axis(field, floor(start * 2 - 0.2) / 2, ceil(end * 2 + 0.4) / 2, **axis)


def coloured(field: str, colours: Mapping[str, str], **options: Any) -> alt.Color:
    return alt.Color(
        f"{field}:N", scale=alt.Scale(domain=list(colours), range=list(colours.values())), **options
    )


def tips(*fields: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{field}:N") for field in fields]
