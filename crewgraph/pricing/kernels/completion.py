"""Completion bounds: the least that a duty can still add, from a backward pass that carries no tracks.

What the tracks will cost is replaced by a linear function of them that never charges more, so that it can be
spread over the arcs. Each such function is a *view*: the literature would say a Lagrangian relaxation.
A label's estimate is the highest that any view gives. A pass serves `LANES` searches at once.
"""

from math import inf
from typing import NamedTuple

from crewgraph._arrays import Array
from crewgraph._jit import compiled
from crewgraph.pricing.kernels.rule_arrays import (
    FIXED,
    MOST_LAST,
    PER_SPREAD,
    RATE,
    Tables,
    breach_price,
    look_up,
)
from crewgraph.pricing.kernels.vector_minimum import LANES, step_back
from crewgraph.pricing.tabulation.states import States

UNREACHABLE = 1e30
CASE_ROWS = 2  # `scratch` has rows of `LANES` numbers: this many for working, and then one for each case.


class Views(NamedTuple):
    """Each table has a row for each view."""

    slopes: Array
    """What it charges for a unit of each track."""
    multipliers: Array
    """The part of each slope that stands for the track's own limits and cost; the rest is for formulas."""
    arc: Array
    """Each arc's weight, with the least that the slopes can charge for it."""
    closing: Array
    """Each closing row's weight, with the constant part of the formulas."""


class Weights(NamedTuple):
    """Costs less duals, and all else that changes from one pricing to the next."""

    segment: Array
    connection: Array
    closing: Array
    formulas: Array
    """The weight of each output."""
    views: Views
    limited: Array
    """The tracks that may get a toll."""
    loads: Array
    """For each of those, what each arc adds to it."""
    outlooks: Array
    """For dominance: one for each closing row, or a single one that holds for all."""
    closed_bases: Array
    """True for each first segment and base that a branch has ruled out."""


@compiled()
def weigh_arcs(graph: States, connections: Array, out: Array) -> None:
    for arc in range(len(out)):
        out[arc] = connections[graph.connection[arc]] + graph.arc_price[arc]


@compiled(inline=True)
def charged(slopes: Array, view: int, levels: Array, row: int) -> float:
    """What a view charges for these levels."""
    total = 0.0
    for track in range(slopes.shape[1]):
        total += slopes[view, track] * levels[row, track]
    return total


@compiled(inline=True)
def least_closing(tables: Tables, views: Views, view: int, row: int, first: int, last: int) -> float:
    """The least that a duty's end can cost beyond what a view has charged for its levels before it."""
    least = views.closing[view, row]
    if least == inf:
        return UNREACHABLE
    spec = tables.spec
    for track in range(len(spec)):
        least += views.slopes[view, track] * tables.last[last, track]
        least += own_residual(tables, views, view, row, first, last, track)
    return min(least, UNREACHABLE)


@compiled(inline=True)
def own_residual(
    tables: Tables, views: Views, view: int, row: int, first: int, last: int, track: int
) -> float:
    """The least that a track's own limits and cost can come to, beyond its multiplier."""
    spec = tables.spec
    if not (views.multipliers[view, track] or spec[track, PER_SPREAD]):
        return 0.0
    spread = tables.arrival[last] - tables.departure[first]
    slope = spec[track, PER_SPREAD] / spread - views.multipliers[view, track]
    most = spec[track, RATE] * spread + spec[track, MOST_LAST]
    return least_over_levels(spec, track, slope, tables.low[row, track], tables.high[row, track], most)


@compiled(inline=True)
def least_over_levels(spec: Array, track: int, slope: float, low: float, high: float, most: float) -> float:
    """The least of `slope` times the level plus the price of a breach, for levels from 0 to `most`."""
    level = min(max(high if slope < 0 else low, 0.0), most)
    least = slope * level
    if spec[track, FIXED] < inf:  # A breach may be worth its price, and then the largest is.
        level = most if slope < 0 else 0.0
        least = min(least, slope * level + breach_price(spec, track, level, low, high))
    return least


@compiled(inline=True)
def _least_closings(
    graph: States, tables: Tables, weights: Weights, view: int, entries: Array, state: int, scratch: Array
) -> None:
    """For each lane, the least `least_closing` of any base at this state, into its case's row of `scratch`.

    It runs for every pair of ends, so the loops over the lanes are innermost.
    """
    views, last, case = weights.views, graph.segment[state], graph.case[state]
    kept, at_last = (CASE_ROWS + case) * LANES, charged(views.slopes, view, tables.last, last)
    for lane in range(LANES):
        scratch[kept + lane] = UNREACHABLE
    for base in range(len(tables.sign_on)):
        for lane in range(len(entries)):
            first = graph.segment[entries[lane]]
            row = look_up(tables.pair_start, tables.pair_row, first, last)
            scratch[lane] = inf
            if row >= 0 and not weights.closed_bases[first, base]:
                row += base * tables.cases + case
                scratch[lane], scratch[LANES + lane] = views.closing[view, row], row
        for track in range(len(tables.spec)):
            if views.multipliers[view, track] or tables.spec[track, PER_SPREAD]:
                for lane in range(len(entries)):
                    if scratch[lane] < inf:
                        first, row = graph.segment[entries[lane]], int(scratch[LANES + lane])
                        scratch[lane] += own_residual(tables, views, view, row, first, last, track)
        for lane in range(len(entries)):
            scratch[kept + lane] = min(scratch[kept + lane], scratch[lane] + at_last)


@compiled(inline=True)
def _step_back(
    graph: States, weights: Weights, view: int, state: int, end: int, bounds: Array, scratch: Array, row: int
) -> None:
    """Write a state's bounds, given in a row of `scratch` those for closing a duty there."""
    step_back(
        state, graph.arc_start[state], graph.arc_start[state + 1], end,
        row, min(graph.exit_price[state], UNREACHABLE), weights.segment[graph.segment[state]],
        scratch, bounds, graph.head, weights.views.arc[view],
    )  # fmt: skip


@compiled(internal=True)
def bound_from_firsts(
    graph: States, tables: Tables, weights: Weights, view: int, entries: Array, bounds: Array, scratch: Array
) -> int:
    """For up to `LANES` entry states, bound the cost from each state on, its own segment included.

    Return the first state beyond all their horizons; `bounds` is filled up to there.
    """
    horizon = 0
    for entry in entries:
        first = graph.segment[entry]
        horizon = max(horizon, first + tables.pair_start[first + 1] - tables.pair_start[first])
    end = entries[-1] + 1
    while end < len(graph.segment) and graph.segment[end] < horizon:
        end += 1
    for lane in range(LANES):
        bounds[end * LANES + lane] = UNREACHABLE
    # The states of one segment and case end alike, so that is worked out once, if any can end at all.
    segment, known_cases = -1, 0
    for state in range(end - 1, entries[0] - 1, -1):
        if graph.segment[state] != segment:
            segment, known_cases = graph.segment[state], 0
        case = graph.case[state]
        if graph.exit_price[state] < inf and not known_cases >> case & 1:
            known_cases |= 1 << case
            _least_closings(graph, tables, weights, view, entries, state, scratch)
        _step_back(graph, weights, view, state, end, bounds, scratch, CASE_ROWS + case)
    return end


@compiled(internal=True)
def bound_to_lasts(
    graph: States,
    weights: Weights,
    view: int,
    exits: Array,
    begin: int,
    end: int,
    bounds: Array,
    scratch: Array,
) -> None:
    """For up to `LANES` exits, bound the cost from each state to that exit, short of the closing itself.

    An exit is a state, and stands for all those of its segment and case.
    """
    for lane in range(LANES):
        bounds[end * LANES + lane] = UNREACHABLE
    for state in range(end - 1, begin - 1, -1):
        for lane in range(LANES):
            scratch[lane] = UNREACHABLE
        if graph.segment[state] >= graph.segment[exits[0]]:
            for lane in range(len(exits)):
                if (
                    graph.segment[state] == graph.segment[exits[lane]]
                    and graph.case[state] == graph.case[exits[lane]]
                ):
                    scratch[lane] = 0.0
        _step_back(graph, weights, view, state, end, bounds, scratch, 0)


@compiled()
def bound_connections(
    graph: States, tables: Tables, weights: Weights, view: int, entries: Array,
    bounds: Array, reach: Array, scratch: Array, least: Array,
) -> None:  # fmt: skip
    """Lower `least` to a bound on the reduced cost of these entries' duties over each connection."""
    end = bound_from_firsts(graph, tables, weights, view, entries, bounds, scratch)
    for at in range(entries[0] * LANES, end * LANES):
        reach[at] = UNREACHABLE
    for lane in range(len(entries)):
        first = graph.segment[entries[lane]]
        reach[entries[lane] * LANES + lane] = charged(weights.views.slopes, view, tables.first, first)
    for state in range(entries[0], end):
        for arc in range(graph.arc_start[state], graph.arc_start[state + 1]):
            head = graph.head[arc]
            if head >= end:
                break
            weight = weights.segment[graph.segment[state]] + weights.views.arc[view, arc]
            through = UNREACHABLE
            for lane in range(len(entries)):
                arriving = reach[state * LANES + lane] + weight
                reach[head * LANES + lane] = min(reach[head * LANES + lane], arriving)
                through = min(through, arriving + bounds[head * LANES + lane])
            least[graph.connection[arc]] = min(least[graph.connection[arc]], through)
