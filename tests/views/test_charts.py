from io import StringIO

import pandas as pd
import pytest
import vl_convert

import crewgraph
from crewgraph import views
from crewgraph.views.stations import line_numbers, station_places

CHARTS = [name for name in views.__all__ if name.endswith(("gantt", "chart", "diagram"))]


def table(chart, column):
    """The chart's table that has this column."""
    texts = [text for text in chart.to_dict(validate=False)["datasets"].values() if text]
    return next(one for text in texts if column in (one := pd.read_csv(StringIO(text))))


@pytest.mark.parametrize("name", CHARTS)
@pytest.mark.parametrize("case", ["solved", "broken", "empty", "bus"])
def test_every_chart_is_valid_and_renders(request, name, case):
    chart = getattr(views, name)(request.getfixturevalue(case))
    svg = vl_convert.vegalite_to_svg(chart.to_dict(), allowed_base_urls=[])
    assert chart.title.text in svg
    assert "NaN" not in svg


def test_gantt_has_each_activity_and_marks_breaches(broken):
    bars = table(views.gantt(broken), "activity")
    assert set(bars.segment[bars.activity == "drive"]) == {"a1", "b2", "b3", "b1", "a2"}
    assert set(bars.segment[bars.activity == "uncovered"]) == {"a3", "b4"}
    assert (bars.end > bars.start).all()
    marks = table(views.gantt(broken), "breach")
    (change,) = marks[(marks.duty == "x") & marks.breach.str.contains("turnaround")].itertuples()
    assert (change.mark, change.at) == ("rule broken", pytest.approx(11 + 3 / 60))


def test_a_soft_breach_is_marked_as_a_penalty(legal):
    assert set(table(views.gantt(legal), "breach").mark) == {"penalty"}


def test_workload_counts_resting_drivers(shuttle):
    plan = crewgraph.check(shuttle[shuttle.segment.isin(["a1", "b4"])], [["a1", "b4"]])
    counts = table(views.workload_chart(plan), "time").set_index("time")
    assert list(counts.loc["11:30–11:45", ["drivers at work", "trains running"]]) == [1, 0]
    assert list(counts.loc["13:00–13:15", ["drivers at work", "trains running"]]) == [0, 0]


def test_convergence_scale_ignores_a_wild_start(solved):
    low, high = views.convergence_chart(solved).to_dict()["layer"][-1]["encoding"]["y"]["scale"]["domain"]
    assert 0.5 * solved.cost < low < solved.lower_bound < solved.cost < high < 1.5 * solved.cost


def test_histograms_hold_every_duty(legal):
    bins = table(views.distribution_chart(legal), "duties")
    assert bins.duties.sum() == 2
    assert bins["over"].min() < legal.figures.efficiency.min() * 100 <= bins["up to"].min()


def test_removals(legal):
    counts = table(views.removal_chart(legal), "removes").drop_duplicates("rule")
    assert dict(zip(counts.rule, counts.removes, strict=True)) == {
        "rotation.headways": 3,
        "connection.turnaround": 3,
    }


def test_train_diagram_colours_by_duty(broken):
    strokes = table(views.train_diagram(broken), "colour")
    assert strokes.groupby("duty").colour.nunique().to_dict() == {"none": 1, "x": 1, "y": 1}
    assert strokes.colour.nunique() == 3


def test_stations_fall_in_their_order_along_the_line():
    both_ways = [("A", "B", 600)] * 9 + [("B", "C", 900)] * 9 + [("Depot", "A", 300)] * 2 + [("X", "Y", 60)]
    runs = [*both_ways, *((b, a, time) for a, b, time in both_ways), ("Midway", "C", 400)]
    places = station_places(pd.DataFrame(runs, columns=["origin", "destination", "duration"]))
    order = [name for name in sorted(places, key=places.get) if name not in "XY"]
    assert order in (expected := ["Depot", "A", "B", "Midway", "C"], expected[::-1])
    assert min(places["X"], places["Y"]) > max(places[name] for name in order)


def test_an_odd_run_does_not_join_two_lines():
    runs = [("A", "B")] * 90 + [("X", "Y")] * 60 + [("X", "B")]
    lines = line_numbers(pd.DataFrame(runs, columns=["origin", "destination"]))
    assert lines[0] == lines[-1] != lines[90]
