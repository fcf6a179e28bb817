"""The train diagram."""

import json

import altair as alt
import numpy as np
import pandas as pd

from crewgraph._clock import HOUR
from crewgraph.plan.result import Plan
from crewgraph.views import palette, text
from crewgraph.views.charts.base import WIDTH, AnyChart, blank, chart_of, styled, time_of_day, tips
from crewgraph.views.stations import station_places

_ZOOM = "wheel![event.shiftKey]"


def train_diagram(plan: Plan) -> AnyChart:
    """Each segment as a line from station to station through time, coloured by its duty.

    Stations are placed by running time. A segment that returns to its own station is drawn as a V.
    """
    title, book = "Train diagram", plan._applied_rules().book
    segments = book.table[["segment", "train", "from", "departure", "to", "arrival"]].assign(
        origin=book.segments.origin, destination=book.segments.destination, duration=book.segments.duration
    )
    segments = segments[(segments.origin != "") & (segments.destination != "")]
    if segments.empty:
        return blank(title, "The timetable names no stations.")
    places = station_places(segments)
    strokes = _strokes(plan, segments, places)
    low, high = strokes[["y", "y2"]].min().min(), strokes[["y", "y2"]].max().max()
    height = int(np.clip(24 * len(places), 320, 720))
    named = _named(segments, places, (high - low) * 13 / height)
    # Names are looked up by position, and reach the expression only as JSON strings.
    labels = f"{json.dumps(list(named.values()))}[indexof({list(named)}, datum.value)]"
    pick = alt.selection_point(name="duty", fields=["duty"], on="pointerover", clear="pointerout")
    zoom = alt.selection_interval(name="hours", bind="scales", encodings=["x"], zoom=_ZOOM)
    chart = (
        chart_of(strokes)
        .mark_rule(aria=False, clip=True, strokeCap="round")
        .encode(
            x=time_of_day("x", plan),
            x2="x2:Q",
            y=alt.Y(
                "y:Q",
                title=None,
                scale=alt.Scale(domain=[high, low], nice=False, zero=False, padding=8),
                axis=alt.Axis(values=list(named), labelExpr=labels, labelOverlap=False, labelLimit=110),
            ),
            y2="y2:Q",
            color=alt.Color("colour:N", scale=None),
            strokeDash=alt.condition("datum.covered", alt.value([1, 0]), alt.value([2, 4])),
            strokeWidth=alt.condition(pick, alt.value(3.5), alt.value(1.6), empty=False),
            opacity=alt.condition(pick, alt.value(1), alt.value(0.18)),
            tooltip=tips("duty", "segment", "train", "time", "route"),
        )
        .add_params(pick, zoom)
        .properties(width=WIDTH - 40, height=height)
    )
    subtitle = "Coloured by duty; colours repeat" + ". Dotted grey segments are in no duty" * bool(
        plan.uncovered
    )
    return styled(chart, title, subtitle)


def _strokes(plan: Plan, segments: pd.DataFrame, places: dict[str, float]) -> pd.DataFrame:
    driven = plan.duties[plan.duties.role == "drive"]
    duty = segments.segment.map(dict(zip(driven.segment, driven.duty, strict=True)))
    strokes = segments[["segment", "train"]].assign(
        duty=duty.fillna("none"),
        covered=duty.notna().astype(int),
        colour=duty.map(palette.duty_colours(plan.figures.duty)).fillna(palette.GREY),
        time=text.periods(segments.departure, segments.arrival),
        route=text.routes(segments["from"], segments["to"]),
        x=segments.departure / HOUR,
        x2=segments.arrival / HOUR,
        y=segments.origin.map(places).round(),
        y2=segments.destination.map(places).round(),
    )
    returns = segments.origin == segments.destination
    loops = strokes[returns]
    outward = np.where(loops.y >= strokes.y.mean(), 1, -1)
    turn = {"x2": (loops.x + loops.x2) / 2, "y2": loops.y + outward * segments.duration[returns] / 2}
    return pd.concat([strokes[~returns], loops.assign(**turn), loops.assign(x=loops.x2, **turn)])


def _named(segments: pd.DataFrame, places: dict[str, float], apart: float) -> dict[int, str]:
    """The stations that have room for their names, busiest first, by place."""
    named: dict[int, str] = {}
    for name in pd.concat([segments.origin, segments.destination]).value_counts().index:
        if all(abs(places[name] - place) > apart for place in named):
            named[round(places[name])] = name
    return named
