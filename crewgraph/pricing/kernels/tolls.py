"""Tightens the completion bounds where they ignore a limit that matters, by putting a toll on its track.

A backward pass knows nothing of a limit such as the most driving, and in a long day it promises more driving
than any duty may do. With a toll on each unit, and the toll of the whole limit refunded at the end, the bound
stays valid for any toll (Lagrangian relaxation). Each first segment looks for its own best toll, by
intersecting the bound's tangents on either side (Kelley's cutting planes, or LARAC). Every try is kept as one
more view, since a label that is already full of the track is best bounded by a higher toll.
"""

from math import inf
from typing import NamedTuple

from crewgraph._arrays import TOLERANCE, Array
from crewgraph._jit import compiled
from crewgraph.pricing.kernels.completion import (
    CASE_ROWS,
    UNREACHABLE,
    Weights,
    charged,
    least_closing,
    least_over_levels,
    own_residual,
)
from crewgraph.pricing.kernels.rule_arrays import MOST_LAST, PER_SPREAD, RATE, SCALE, Tables, look_up
from crewgraph.pricing.kernels.vector_minimum import LANES, step_back_priced
from crewgraph.pricing.tabulation.states import States

MOST_TOLLS = 4  # Each takes a pass. By the fourth the bound has as a rule stopped rising.
_WORTH_A_PASS = 0.1  # A lane wants another if it could close this share of the way to being pruned.
_FEWEST_LANES = 3  # Tolls are tried once the best paths of so many lanes break the limit.

# The rows of an ending: all that a toll's refund depends on, for one last segment and case.
CONSTANT, SLOPE, LOW, HIGH, MOST = range(ENDING_ROWS := 5)
# The rows of the tangents: the toll, bound and slope of the nearest try on each side, and the best bound.
RISING, FALLING, BEST = 0, 3, 6
TANGENT_ROWS = 7


class Tolls(NamedTuple):
    """Working memory. Each row has an entry for each lane."""

    tried: Array
    endings: Array
    tangents: Array


class Block(NamedTuple):
    """The searches that share a pass."""

    entries: Array
    end: int
    source: int
    """The view to which the tolls are added."""
    below: float


@compiled(internal=True)
def most_broken(graph: States, tables: Tables, weights: Weights, block: Block, bounds: Array) -> int:
    """The limited track that the block's best paths break most, by its place in `weights.limited`; or -1."""
    chosen, worst = -1, 0.0
    for place in range(len(weights.limited)):
        track, lanes, total = weights.limited[place], 0, 0.0
        for lane in range(len(block.entries)):
            if _root_bound(graph, tables, weights, block, lane, bounds, track, 0.0) >= block.below:
                continue
            state, level = _best_path(graph, tables, weights, block, lane, bounds, place, 0.0)
            first = graph.segment[block.entries[lane]]
            row = look_up(tables.pair_start, tables.pair_row, first, graph.segment[state]) + graph.case[state]
            excess = max(level - tables.high[row, track], tables.low[row, track] - level)
            if excess > TOLERANCE:
                lanes, total = lanes + 1, total + excess / tables.spec[track, SCALE]
        if lanes >= min(_FEWEST_LANES, len(block.entries)) and total > worst:
            chosen, worst = place, total
    return chosen


@compiled(internal=True)
def try_tolls(
    graph: States, tables: Tables, weights: Weights, block: Block, place: int, all_bounds: Array,
    tolls: Tolls, scratch: Array,
) -> int:  # fmt: skip
    """Write the bounds of each try after those of the views. Return how many tries there were."""
    track, views, tangents = weights.limited[place], len(weights.views.slopes), tolls.tangents
    _list_endings(graph, tables, weights, block, track, tolls.endings)
    for lane in range(LANES):
        tangents[RISING + 2, lane] = tangents[FALLING + 2, lane] = 0.0
        tangents[BEST, lane] = -inf
    for tries in range(MOST_TOLLS):
        bounds = all_bounds[views + tries - 1 if tries else block.source]
        wanted = False
        for lane in range(len(block.entries)):
            toll = tolls.tried[tries - 1, lane] if tries else 0.0
            better = _next_toll(graph, tables, weights, block, lane, bounds, place, toll, tolls)
            tolls.tried[tries, lane] = better
            wanted |= better != toll
        if not wanted:
            return tries
        _bound_with_tolls(
            graph,
            tables,
            weights,
            block,
            place,
            tolls.tried[tries],
            tolls.endings,
            all_bounds[views + tries],
            scratch,
        )
    return MOST_TOLLS


@compiled(inline=True)
def _next_toll(
    graph: States, tables: Tables, weights: Weights, block: Block, lane: int, bounds: Array,
    place: int, toll: float, tolls: Tolls,
) -> float:  # fmt: skip
    """Take the tangent at the toll just tried, and return the next; or the same, if none is worth a pass."""
    track, tangents = weights.limited[place], tolls.tangents
    bound = _root_bound(graph, tables, weights, block, lane, bounds, track, toll)
    tangents[BEST, lane] = max(tangents[BEST, lane], bound)
    shortfall = block.below - tangents[BEST, lane]
    if shortfall <= 0:
        return toll
    state, level = _best_path(graph, tables, weights, block, lane, bounds, place, toll)
    ending = tolls.endings[_ending_of(graph, tables, block, state)]
    refunded = ending[HIGH, lane] if ending[SLOPE, lane] < toll else ending[LOW, lane]
    slope = level - min(max(refunded, 0.0), ending[MOST, lane])
    if abs(slope) <= TOLERANCE:
        return toll
    side = RISING if slope > 0 else FALLING
    tangents[side, lane], tangents[side + 1, lane], tangents[side + 2, lane] = toll, bound, slope

    rising, falling = tangents[RISING + 2, lane], tangents[FALLING + 2, lane]
    if (
        rising == 0 or falling == 0
    ):  # Go as far as would prune the lane (Polyak's step), but not past the kink.
        further, kink = toll + (_aim(block.below, bound) - bound) / slope, ending[SLOPE, lane]
        return kink if min(toll, further) < kink < max(toll, further) else further
    left, right = tangents[RISING, lane], tangents[FALLING, lane]
    meeting = (tangents[FALLING + 1, lane] - tangents[RISING + 1, lane] + rising * left - falling * right) / (
        rising - falling
    )
    highest = tangents[RISING + 1, lane] + rising * (meeting - left)
    return meeting if highest - tangents[BEST, lane] > _WORTH_A_PASS * shortfall else toll


@compiled(inline=True)
def _aim(below: float, bound: float) -> float:
    """At good duals the best reduced cost is about 0, so no higher bound is to be had than that."""
    return min(below, 0.0) if bound < min(below, 0.0) else min(below, 2 * bound)


@compiled(inline=True)
def _root_bound(
    graph: States,
    tables: Tables,
    weights: Weights,
    block: Block,
    lane: int,
    bounds: Array,
    track: int,
    toll: float,
) -> float:
    entry = block.entries[lane]
    first = graph.segment[entry]
    at_first = (
        charged(weights.views.slopes, block.source, tables.first, first) + toll * tables.first[first, track]
    )
    ahead = bounds[entry * LANES + lane]
    return at_first + ahead if ahead < UNREACHABLE / 2 else inf


@compiled(inline=True)
def _best_path(
    graph: States,
    tables: Tables,
    weights: Weights,
    block: Block,
    lane: int,
    bounds: Array,
    place: int,
    toll: float,
) -> tuple[int, float]:
    """Follow the path that gives a lane's bound. Return its last state, and the track's total."""
    state, track = block.entries[lane], weights.limited[place]
    level = tables.first[graph.segment[state], track]
    while True:
        onward = bounds[state * LANES + lane] - weights.segment[graph.segment[state]]
        best, least = -1, onward + 1e-9 * (1 + abs(onward))
        for arc in range(graph.arc_start[state], graph.arc_start[state + 1]):
            if graph.head[arc] >= block.end:
                break
            through = weights.views.arc[block.source, arc] + toll * weights.loads[place, arc]
            through += bounds[graph.head[arc] * LANES + lane]
            if through <= least:
                best, least = arc, through
        if best < 0:
            return state, level + tables.last[graph.segment[state], track]
        state, level = graph.head[best], level + weights.loads[place, best]


@compiled(inline=True)
def _ending_of(graph: States, tables: Tables, block: Block, state: int) -> int:
    return (graph.segment[state] - graph.segment[block.entries[0]]) * tables.cases + graph.case[state]


@compiled(inline=True)
def _list_endings(
    graph: States, tables: Tables, weights: Weights, block: Block, track: int, endings: Array
) -> None:
    """Where there is a choice of base, an ending has the most lenient of each number."""
    views, spec = weights.views, tables.spec
    segment, known_cases = -1, 0
    for state in range(block.entries[0], block.end):
        if graph.segment[state] != segment:
            segment, known_cases = graph.segment[state], 0
        if known_cases >> graph.case[state] & 1:
            continue
        known_cases |= 1 << graph.case[state]
        ending = endings[_ending_of(graph, tables, block, state)]
        for lane in range(len(block.entries)):
            first = graph.segment[block.entries[lane]]
            row = look_up(tables.pair_start, tables.pair_row, first, segment)
            constant, low, high = UNREACHABLE, inf, -inf
            for base in range(len(tables.sign_on) if row >= 0 else 0):
                own = row + base * tables.cases + graph.case[state]
                least = least_closing(tables, views, block.source, own, first, segment)
                if least < UNREACHABLE and not weights.closed_bases[first, base]:
                    constant = min(
                        constant,
                        least - own_residual(tables, views, block.source, own, first, segment, track),
                    )
                    low, high = min(low, tables.low[own, track]), max(high, tables.high[own, track])
            spread = max(tables.arrival[segment] - tables.departure[first], 1.0)
            ending[CONSTANT, lane], ending[LOW, lane], ending[HIGH, lane] = constant, low, high
            ending[SLOPE, lane] = spec[track, PER_SPREAD] / spread - views.multipliers[block.source, track]
            ending[MOST, lane] = spec[track, RATE] * spread + spec[track, MOST_LAST]


@compiled(inline=True)
def _bound_with_tolls(
    graph: States, tables: Tables, weights: Weights, block: Block, place: int, tolls: Array, endings: Array,
    bounds: Array, scratch: Array,
) -> None:  # fmt: skip
    """As `bound_from_firsts`, with each lane's toll."""
    track, arcs, loads = weights.limited[place], weights.views.arc[block.source], weights.loads[place]
    for lane in range(LANES):
        bounds[block.end * LANES + lane] = UNREACHABLE
    segment, known_cases = -1, 0
    for state in range(block.end - 1, block.entries[0] - 1, -1):
        if graph.segment[state] != segment:
            segment, known_cases = graph.segment[state], 0
        kept = (CASE_ROWS + graph.case[state]) * LANES
        if not known_cases >> graph.case[state] & 1:
            known_cases |= 1 << graph.case[state]
            ending = endings[_ending_of(graph, tables, block, state)]
            for lane in range(len(block.entries)):
                least = ending[CONSTANT, lane]
                if least < UNREACHABLE:
                    slope, low, high = (
                        ending[SLOPE, lane] - tolls[lane],
                        ending[LOW, lane],
                        ending[HIGH, lane],
                    )
                    least += tolls[lane] * tables.last[segment, track]
                    least += least_over_levels(tables.spec, track, slope, low, high, ending[MOST, lane])
                scratch[kept + lane] = least
        step_back_priced(
            state, graph.arc_start[state], graph.arc_start[state + 1], block.end,
            kept // LANES, min(graph.exit_price[state], UNREACHABLE), weights.segment[segment],
            scratch, bounds, graph.head, arcs, loads, tolls,
        )  # fmt: skip
