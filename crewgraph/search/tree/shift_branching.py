"""Branching on how many duties are of a limited kind, or begin or end at a station or by some time of day.

A relaxation that has three and a half drivers on the early shift, or half a driver who signs on at some halt,
dodges any one connection's ban at no cost. Deciding such a number moves the bound, and gives rounding a much
better start. It is branching on a sum of flows. The measure that picks the time, "upheaval", is our own.
"""

from math import floor, inf
from typing import NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph._clock import format_clock
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernels.rule_arrays import Sums
from crewgraph.pricing.problem import Problem
from crewgraph.pricing.scope import Scope
from crewgraph.search.tree.branching import Branch, default_branching

# Below this many drivers times seconds, the relaxation shrugs the decision off.
_LEAST_UPHEAVAL = 60.0
# From this many, half a driver by an hour, it sets one shift against the next, and goes before stations.
_GREAT_UPHEAVAL = 1800.0
_LEAST_FRACTION = 0.05  # Of a driver. Branching on less would barely change one of the children.
_LEAST_STATION_FRACTION = 0.2  # The same for a whole station, of which there may be many.


class _Cut(NamedTuple):
    """A time by which a fractional number of duties begin, or end. The greater cut is the better."""

    upheaval: float
    """How many drivers times seconds would have to move to make the number whole."""
    time: float
    duties: float


_NO_CUT = _Cut(0.0, 0.0, 0.0)


class _Side(NamedTuple):
    """The beginnings of duties, or their ends."""

    verb: str
    times: Array
    stations: Array
    """Like the times, by segment."""
    ends: Array
    """For each duty in use, its segment on this side."""
    joined: Array
    """For each connection, the segment that it keeps from being on this side."""


def shift_branching(
    problem: Problem, rows: Rows, scope: Scope, solution: Solution, tolerance: float
) -> list[Branch]:
    """As `default_branching`, but try limited kinds, stations and the sizes of shifts before connections."""
    usual = default_branching(problem, rows, scope, solution, tolerance)
    on_a_connection = usual and (usual[0].scope is not scope or usual[0].counted is not None)
    if not on_a_connection:
        return usual
    least_fraction = max(tolerance, _LEAST_FRACTION)
    columns, values = _in_use(solution)
    sides = _sides(problem, columns)
    has_one_price = problem.has_one_price(columns)  # Then it matters little at which station duties begin.
    return (
        _on_limited_kind(problem, rows, scope, solution, least_fraction)
        or on_great_shift(problem, rows, scope, solution)
        or ([] if has_one_price else _on_station(problem, rows, scope, sides, values))
        or _on_shift(problem, rows, scope, sides, values, least_fraction)
        or usual
    )


def on_great_shift(problem: Problem, rows: Rows, scope: Scope, solution: Solution) -> list[Branch]:
    """A fractional number of duties that begin before a long lull, if any. Rounding up leads."""
    columns, values = _in_use(solution)
    side = _sides(problem, columns)[0]
    cut = _best_cut(side.times[side.ends], values, _LEAST_FRACTION)
    if cut.upheaval < _GREAT_UPHEAVAL:
        return []
    when = f"by {format_clock(cut.time, short=True)}"
    return _on_number(problem, rows, scope, side, side.times <= cut.time, when, cut.duties)


def _in_use(solution: Solution) -> tuple[Columns, Array]:
    used = solution.values > 0
    return solution.columns.take(used), solution.values[used]


def _sides(problem: Problem, columns: Columns) -> list[_Side]:
    """A duty begins at each of its segments that no connection leads into, and likewise for ending."""
    segments = problem.book.steps(problem.members)
    return [
        _Side("begin", segments.departure, segments.origin, columns.firsts, problem.edges.after),
        _Side("end", segments.arrival, segments.destination, columns.lasts, problem.edges.before),
    ]


def _on_limited_kind(
    problem: Problem, rows: Rows, scope: Scope, solution: Solution, least_fraction: float
) -> list[Branch]:
    """The duties that a binding plan constraint counts. A fifth of 8 is 1.6, but no plan has more than 1."""
    columns, values = _in_use(solution)
    binding = solution.duals[problem.size + 1 :] != 0
    for total, name, binds in zip(problem.totals, rows.names[1:], binding, strict=True):
        is_counted = total.closing > total.closing.min(initial=inf)
        if not (binds and is_counted.any()):
            continue
        counted = Sums(np.zeros(problem.size), np.zeros(len(scope.banned)), is_counted.astype(float))
        duties = float(values @ problem.counting(counted).recosted(columns).totals[:, -1])
        if abs(duties - round(duties)) > least_fraction:
            return _either_way(rows, scope, counted, f"duties that count for {name}", duties)
    return []


def _on_station(
    problem: Problem, rows: Rows, scope: Scope, sides: list[_Side], values: Array
) -> list[Branch]:
    """The station at which the number of duties that begin, or end, is furthest from whole."""
    counts = [
        (float(values[side.stations[side.ends] == station].sum()), side, station)
        for side in sides
        for station in dict.fromkeys(side.stations[side.ends])
    ]
    duties, side, station = max(counts, key=lambda count: abs(count[0] - round(count[0])))
    if abs(duties - round(duties)) < _LEAST_STATION_FRACTION:
        return []
    return _on_number(problem, rows, scope, side, side.stations == station, f"at {station}", duties)


def _on_shift(
    problem: Problem, rows: Rows, scope: Scope, sides: list[_Side], values: Array, least_fraction: float
) -> list[Branch]:
    def cut_at(side: _Side, station: str | None) -> tuple[_Cut, _Side, str | None]:
        here = np.ones(len(values), bool) if station is None else side.stations[side.ends] == station
        return _best_cut(side.times[side.ends[here]], values[here], least_fraction), side, station

    # The whole line goes first: a decision at one station is dodged by signing on at another.
    choices = [cut_at(side, None) for side in sides]
    if all(cut.upheaval < _LEAST_UPHEAVAL for cut, _, _ in choices):
        choices += [cut_at(side, at) for side in sides for at in dict.fromkeys(side.stations[side.ends])]
    cut, side, station = max(choices, key=lambda choice: choice[0].upheaval)
    if cut.upheaval < _LEAST_UPHEAVAL:
        return []
    early = (side.times <= cut.time) & (station is None or side.stations == station)
    place = "" if station is None else f"at {station} "
    when = f"{place}by {format_clock(cut.time, short=True)}"
    return _on_number(problem, rows, scope, side, early, when, cut.duties)


def _on_number(
    problem: Problem, rows: Rows, scope: Scope, side: _Side, counts: Array, words: str, duties: float
) -> list[Branch]:
    """Round up or down the number of `duties` whose segment on this side is one that `counts`."""
    ones = counts.astype(float)
    counted = Sums(ones, -ones[side.joined], np.zeros(len(problem.costs.closing)))
    return _either_way(rows, scope, counted, f"duties that {side.verb} {words}", duties)


def _either_way(rows: Rows, scope: Scope, counted: Sums, name: str, duties: float) -> list[Branch]:
    fewer = floor(duties)
    return [
        Branch(f"at least {fewer + 1} {name}", rows.with_new_total(name, low=fewer + 1), scope, counted),
        Branch(f"at most {fewer} {name}", rows.with_new_total(name, high=fewer), scope, counted),
    ]


def _best_cut(times: Array, values: Array, least_fraction: float) -> _Cut:
    """The time by which a fractional number of duties is hardest to make whole, either way."""
    # The times cut the day into spans, in each of which the number so far stands still.
    moments, position = np.unique(times, return_inverse=True)
    spans = np.diff(moments)
    so_far = np.cumsum(np.bincount(position, values))[:-1]
    whole, fraction = np.divmod(so_far, 1)
    cuts = np.flatnonzero((fraction > least_fraction) & (fraction < 1 - least_fraction))
    if not len(cuts):
        return _NO_CUT

    # To round down, the fraction must be put off from when the number passed the whole one below.
    # To round up, what it lacks must be brought forward from when it reaches the next.
    passed = np.searchsorted(whole, whole[cuts], "left")
    reaches_next = np.searchsorted(whole, whole[cuts], "right")
    surplus = np.append(0, np.cumsum(fraction * spans))
    lack = np.append(0, np.cumsum((1 - fraction) * spans))
    put_off = surplus[cuts + 1] - surplus[passed]
    brought_forward = lack[reaches_next] - lack[cuts]
    upheaval = np.sqrt(put_off * brought_forward)  # The product rule: both children should move.
    best = cuts[upheaval.argmax()]
    return _Cut(float(upheaval.max()), float(moments[best] + spans[best] // 2), float(so_far[best]))
