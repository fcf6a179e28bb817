"""`write_lesson`: a whole solve as one offline page to step through."""

from collections.abc import Iterator
from typing import NamedTuple

import altair as alt
from markupsafe import Markup

from crewgraph._clock import format_clock
from crewgraph._files import PathLike, write_atomic
from crewgraph.errors import InputError
from crewgraph.learn import charts, narration
from crewgraph.learn.case import Case, Rules, Timetable
from crewgraph.learn.loop import PER_ROUND, Watch
from crewgraph.learn.round import Round
from crewgraph.learn.showing import render
from crewgraph.learn.tree import Node, explore
from crewgraph.learn.tree_drawing import Place, TreeDrawing
from crewgraph.plan.result import Plan
from crewgraph.plan.tables import rules_table
from crewgraph.views import Drawing, draw_graph
from crewgraph.views.network.scene import READABLE_LINKS
from crewgraph.views.page import unvalidated
from crewgraph.views.vega import vega_script

MOST_SEGMENTS, MOST_ROUNDS = 24, 80


class Slide(NamedTuple):
    kind: str
    title: str
    sentences: Iterator[str]
    graph: Drawing
    tree: Drawing | None = None
    round: Round | None = None
    best: Plan | None = None
    charted: float = 0
    """The chart shows the master up to this round; half a round on, its bound; a quarter more, any plan."""


def write_lesson(path: PathLike, segments: Timetable = None, model: Rules = None) -> None:
    """Write one HTML page, which needs no network, that steps through branch-and-price on a small timetable.

    With no segments it is the bundled `example`. Your own get the model "metro" unless another is given.

    Raises
    ------
    InputError
        If there are over 24 segments or 60 connections, the solve takes over 80 rounds, or the
        file cannot be written.
    """
    case = Case(segments, model)
    nodes = _solved(case)
    with unvalidated():
        reached = "datum.round + {master: 0, bound: 0.5, 'best plan': 0.75}[datum.series] <= charted"
        chart = charts.lines(charts.of_nodes(nodes), "", "round", size=(235, 130), only=reached)
        spec = chart.add_params(alt.param("charted", 0)).to_dict(validate=False)
    page = render(
        "lesson.html.j2",
        title="Column generation, step by step",
        slides=list(_slides(case, nodes)),
        segments=case.book.table.to_dict("records"),
        rules=rules_table(case.book).to_dict("records"),
        clock=lambda seconds: format_clock(seconds, short=True),
        spec=spec,
        vega=Markup(vega_script()),
    )
    write_atomic(path, page)


def _solved(case: Case) -> list[Node]:
    def refuse(excess: str) -> InputError:
        return InputError(
            f"this timetable is too large to follow in a lesson: {excess}. "
            "Keep a few trains for a few hours, or use crewgraph solve"
        )

    if (size := len(case.ids)) > MOST_SEGMENTS:
        raise refuse(f"it has {size:,} segments, and the limit is {MOST_SEGMENTS}")
    if (links := len(case.network.edges.before)) > READABLE_LINKS:
        raise refuse(f"it has {links} connections, and the limit is {READABLE_LINKS}")
    nodes = []
    for event in explore(Watch(case, max(PER_ROUND, size // 3))):
        if isinstance(event, Node):
            nodes.append(event)
        elif event.number > MOST_ROUNDS:
            raise refuse(f"its solve takes over {MOST_ROUNDS} rounds")
    return nodes


def _slides(case: Case, nodes: list[Node]) -> Iterator[Slide]:
    model, places = case.book.model, [Place(0, None, ())]
    yield Slide("opening", "The timetable as a graph", narration.opening(case), draw_graph(case.graph, model))
    best, charted = None, 0.0
    for node in nodes:
        busy = [one._replace(outcome="solving") if one.number == node.number else one for one in places]
        tree, before = TreeDrawing(busy, node.number), None
        for now in node.rounds:
            lead, said = f"Node {node.number}, round {now.number}", narration.master(now, before, node)
            yield Slide(
                "master", f"{lead}: solve the master", said, now.draw(()), tree, now, best, now.number
            )
            said, charted = narration.pricing(now, node), now.number + 0.5
            yield Slide("pricing", f"{lead}: price", said, now.draw(), tree, now, best, charted)
            before, charted = now, now.number + 0.75
        said = narration.verdict(node, case.problem.cost_step, best)
        best, places = node.best, list(node._places)
        title = f"Node {node.number}: {node.outcome}"
        yield Slide("verdict", title, said, _graph_of(node, case), node.draw(), before, best, charted)
    graph = draw_graph(case.graph, model, plan=best)
    title = "There is no plan" if best is None else "The best plan"
    yield Slide(
        "closing", title, narration.closing(nodes), graph, TreeDrawing(places, -1), None, best, charted
    )


def _graph_of(node: Node, case: Case) -> Drawing:
    if node.outcome == "integral":
        last = node.rounds[-1]
        return draw_graph(last.graph, case.book.model, plan=last.solution.segments.to_dict())
    return node.rounds[-1].draw(node._connection) if node.rounds else draw_graph(case.graph, case.book.model)
