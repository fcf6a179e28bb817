"""A sweep's page: each figure against each thing that varies, then the table."""

from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd

from crewgraph._files import write_atomic
from crewgraph._words import counted
from crewgraph.sweeps.grid import case_name
from crewgraph.sweeps.table import COMPLETE, shown_table
from crewgraph.views import palette
from crewgraph.views.charts.base import AnyChart, chart_of, styled, tips
from crewgraph.views.page import render_page, unvalidated

_FIGURES = {"duties": "Duties", "cost": "Cost", "efficiency": "Efficiency", "seconds": "Seconds"}
_FORMATS: dict[str, Any] = {"duties": {"format": "d", "tickMinStep": 1}, "efficiency": {"format": ".1~%"}}


def write_charts(table: pd.DataFrame, keys: list[str], path: Path) -> None:
    varied = [key for key in ("input", *keys) if table[key].nunique() > 1]
    # Inputs and seeds get an axis only when nothing else varies.
    axes = [key for key in varied if key not in ("input", "seed")] or varied[-1:] or ["input"]
    solved = table[table.duties.fillna(0) > 0]
    with unvalidated():
        page = render_page(
            "sweep.html.j2",
            package="crewgraph.sweeps",
            title=f"Sweep: {counted(len(table), 'case')}",
            complete=int(table.status.isin(COMPLETE).sum()),
            charts=[_against(key, solved, varied) for key in axes if len(solved)],
            table=shown_table(table).assign(**{"error": table.error} if (table.error != "").any() else {}),
        )
    write_atomic(path, page)


def _against(key: str, table: pd.DataFrame, varied: list[str]) -> AnyChart:
    others = [name for name in varied if name not in (key, "seed")]
    while others and len(table[others].drop_duplicates()) > len(palette.SERIES):
        others.pop()
    averaged = [name for name in varied if name != key and name not in others]
    numeric = table[key].dtype.kind in "iuf" and key != "seed"
    # Vega reads a dot in a field's name as nesting, so the grid's keys cannot be fields.
    data = table[[*_FIGURES, "status"]].assign(
        x=table[key] if numeric else table[key].astype(str),
        series=_labels(table, others),
        case=_labels(table, varied or ["input"]),
        complete=table.status.isin(COMPLETE).astype(int),
    )
    values = list(dict.fromkeys(data.x))
    if numeric:
        ticks = alt.Axis(values=values, format="~g", labelFlush=False) if len(values) <= 12 else alt.Axis()
        x = alt.X("x:Q", title=key, scale=alt.Scale(zero=False, nice=False, padding=16), axis=ticks)
    else:
        x = alt.X("x:N", title=key, scale=alt.Scale(domain=values), axis=alt.Axis(labelAngle=0))
    colour = alt.Color(
        "series:N",
        scale=alt.Scale(domain=list(dict.fromkeys(data.series))),
        legend=alt.Legend(columns=3) if others else None,
    )
    panels = [_panel(alt.Chart().encode(x=x, color=colour), figure) for figure in _FIGURES]
    notes = [f"Lines are means over {', '.join(averaged)}."] * bool(averaged)
    notes += ["A diamond is a plan that is not complete; lines leave it out."] * (not data.complete.all())
    chart = alt.concat(*panels, columns=2, data=chart_of(data).data)
    return styled(chart, f"By {key}", " ".join(notes))


def _panel(base: alt.Chart, figure: str) -> Any:
    def y(field: str) -> alt.Y:
        scale, axis = alt.Scale(zero=figure == "seconds", padding=10), alt.Axis(**_FORMATS.get(figure, {}))
        return alt.Y(field, title=_FIGURES[figure], scale=scale, axis=axis)

    complete = base.transform_filter("datum.complete")
    each = {"y": y(f"{figure}:Q"), "tooltip": tips("case", "status", *_FIGURES)}
    return alt.layer(
        complete.mark_line().encode(y=y(f"mean({figure}):Q")),
        complete.mark_circle(size=55, opacity=0.85).encode(**each),
        base.transform_filter("!datum.complete").mark_point(shape="diamond", size=80).encode(**each),
    ).properties(width=420, height=190)


def _labels(table: pd.DataFrame, keys: list[str]) -> list[str]:
    return [case_name({key: row[key] for key in keys}) or "all" for row in table.to_dict("records")]
