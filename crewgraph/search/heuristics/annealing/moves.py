"""The compiled annealing: random exchanges between two duties, each kept by Metropolis's rule.

Every move makes one connection of the graph. The duty before it goes on with the other's segments, either to
the end (an exchange of tails, or 2-opt*) or for a while (a cross exchange), and the other takes what it
leaves.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph._jit import compiled
from crewgraph.pricing.kernels.rule_arrays import Tables, look_up
from crewgraph.search.heuristics.annealing.worth import Judge, worth

# The chances of the kinds of move. Most others fail at once, for want of an edge.
_SPLITTING = 0.02
_MOVING_BASE = 0.05
_TO_THE_END = 0.35
_MOST_OVERRUN = 3  # In mean segments. A move that passes the longest spread by more is not even costed.
_TOTALS_NOISE = 1e-6  # The plan's totals are updated by differences, and so gather rounding errors.

# The rows of `Limits.table`, which has a column for each plan constraint.
LOW, HIGH, PER_UNIT, FIXED, IS_HARD = range(5)


class Duties(NamedTuple):
    """A row for each duty, most of them empty. The last two are drafts."""

    paths: Array
    sizes: Array
    bases: Array


class Annealed(NamedTuple):
    """The plan in hand, and the best legal one so far."""

    now: Duties
    worth: Array
    is_legal: Array
    totals: Array
    """Of each duty."""
    plan_totals: Array
    owner: Array
    """For each segment that is not shared, its duty."""
    position: Array
    best: Duties
    best_cost: Array
    """One number."""
    random: Array
    """The generator's state."""


class Ground(NamedTuple):
    """What stays the same throughout."""

    owned: Array
    """The segments that are in one duty each."""
    edge_start: Array
    edge_head: Array
    limits: Array


@compiled(inline=True)
def _draw(state: Array) -> float:
    """A number from 0 to 1, by xorshift."""
    bits = state[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state[0] = bits
    return (float(bits >> np.uint64(11)) + 0.5) / 2.0**53


@compiled()
def anneal(
    ground: Ground, strict: Judge, judge: Judge, state: Annealed, temperature: float, moves: int
) -> int:
    """Try so many moves. Return after how many of them the plan was legal."""
    now, one_draft, other_draft = state.now, len(state.worth) - 2, len(state.worth) - 1
    cost, illegal = _take_stock(strict, judge, state)
    charge, breaks_a_limit = _plan_charge(ground.limits, state, -1, -1)
    legal_moves = 0
    for _ in range(moves):
        legal_moves += not (illegal or breaks_a_limit)
        one, other = _draft(ground, judge, state, one_draft, other_draft)
        if one < 0:
            continue
        allowed = state.worth[one] + state.worth[other] + charge - temperature * log(_draw(state.random))
        for draft in (one_draft, other_draft):
            state.worth[draft] = worth(
                judge, now.paths[draft], now.sizes[draft], now.bases[draft], state.totals[draft]
            )
        new_charge, would_break = _plan_charge(ground.limits, state, one, other)
        if not state.worth[one_draft] + state.worth[other_draft] + new_charge <= allowed:
            continue
        charge, breaks_a_limit = new_charge, would_break
        for duty, draft in ((one, one_draft), (other, other_draft)):
            cost += state.worth[draft] - state.worth[duty]
            illegal -= not state.is_legal[duty]
            _adopt(strict, state, duty, draft)
            illegal += not state.is_legal[duty]
        if not (illegal or breaks_a_limit) and cost + charge < state.best_cost[0] - 1e-9:
            state.best_cost[0] = cost + charge
            for duty in range(one_draft):
                _copy(now, duty, state.best, duty)
    return legal_moves


@compiled(inline=True)
def _take_stock(strict: Judge, judge: Judge, state: Annealed) -> tuple[float, int]:
    """The price of breaches may have changed. Return the duties' worth, and how many are illegal."""
    now, cost, illegal = state.now, 0.0, 0
    for total in range(len(state.plan_totals)):
        state.plan_totals[total] = 0.0
    for duty in range(len(state.worth) - 2):
        path, size, base, totals = now.paths[duty], now.sizes[duty], now.bases[duty], state.totals[duty]
        state.is_legal[duty] = not size or worth(strict, path, size, base, totals) < inf
        state.worth[duty] = worth(judge, path, size, base, totals)
        cost, illegal = cost + state.worth[duty], illegal + (not state.is_legal[duty])
        for total in range(len(totals)):
            state.plan_totals[total] += totals[total]
        for at in range(size):
            state.owner[path[at]], state.position[path[at]] = duty, at
    return cost, illegal


@compiled(inline=True)
def _plan_charge(limits: Array, state: Annealed, one: int, other: int) -> tuple[float, bool]:
    """What the plan constraints charge with the drafts in place of these duties, and if one is broken."""
    charge, broken, totals = 0.0, False, state.totals
    for total in range(len(state.plan_totals)):
        amount = state.plan_totals[total]
        if one >= 0:
            amount += totals[-2, total] + totals[-1, total] - totals[one, total] - totals[other, total]
        excess = max(limits[LOW, total] - amount, amount - limits[HIGH, total])
        if excess > _TOTALS_NOISE:
            charge += limits[FIXED, total] + limits[PER_UNIT, total] * excess
            broken |= limits[IS_HARD, total] > 0
    return charge, broken


@compiled(inline=True)
def _draft(
    ground: Ground, judge: Judge, state: Annealed, one_draft: int, other_draft: int
) -> tuple[int, int]:
    """Write a random move to the drafts. Return the duties that they would replace, or -1."""
    now, random = state.now, state.random
    before = ground.owned[int(_draw(random) * len(ground.owned))]
    one, cut = state.owner[before], state.position[before] + 1
    kind, bases = _draw(random), len(judge.tables.sign_on)
    changes_base = bases > 1 and kind > 1 - _MOVING_BASE
    if kind < _SPLITTING or changes_base:
        other = 0
        while other < one_draft and now.sizes[other]:
            other += 1
        if other >= one_draft:
            return -1, -1
        cut = now.sizes[one] if changes_base else cut
        other_cut, rejoin, other_rejoin = 0, now.sizes[one], 0
    else:
        first_edge, edges = (
            ground.edge_start[before],
            ground.edge_start[before + 1] - ground.edge_start[before],
        )
        if not edges:
            return -1, -1
        after = ground.edge_head[first_edge + int(edges * _draw(random) ** 2)]  # Short gaps are likelier.
        other, other_cut = state.owner[after], state.position[after]
        if other == one:
            return -1, -1
        shortest = now.sizes[other] - other_cut
        if kind > _TO_THE_END:
            shortest = 1 + int(shortest * _draw(random) ** 2)  # Short stretches are likelier too.
        rejoin, other_rejoin = _rejoining(judge, now, one, cut, other, other_cut, other_cut + shortest)
        if rejoin < 0 or _overruns(judge, now, one, cut, rejoin, other, other_cut, other_rejoin):
            return -1, -1
    longest = now.paths.shape[1]
    growth = (other_rejoin - other_cut) - (rejoin - cut)
    if now.sizes[one] + growth > longest or now.sizes[other] - growth > longest:
        return -1, -1
    _splice(now, one_draft, one, cut, rejoin, other, other_cut, other_rejoin)
    _splice(now, other_draft, other, other_cut, other_rejoin, one, cut, rejoin)
    if changes_base or _draw(random) < _MOVING_BASE:
        now.bases[one_draft] = int(bases * _draw(random))
    return one, other


@compiled(inline=True)
def _joins(judge: Judge, before: int, after: int) -> bool:
    return look_up(judge.tables.band_start, judge.tables.band, before, after) >= 0


@compiled(inline=True)
def _rejoining(
    judge: Judge, now: Duties, one: int, cut: int, other: int, other_cut: int, earliest: int
) -> tuple[int, int]:
    """Where each duty takes up its own segments again: the first places that the edges allow, or -1.

    The other duty does so no sooner than `earliest`. A place may be the duty's end.
    """
    own, others = now.paths[one], now.paths[other]
    size, other_size = now.sizes[one], now.sizes[other]
    can_take_over = cut == size or other_cut == 0 or _joins(judge, others[other_cut - 1], own[cut])
    rejoin = cut
    for other_rejoin in range(earliest if can_take_over else other_cut + 1, other_size + 1):
        # Segments are numbered in time order, so those that are passed cannot follow a later stretch either.
        while rejoin < size and own[rejoin] < others[other_rejoin - 1]:
            rejoin += 1
        resumed = rejoin
        while resumed < size and not _joins(judge, others[other_rejoin - 1], own[resumed]):
            resumed += 1
        if other_rejoin == other_size and earliest == other_size and can_take_over:
            resumed = size
        if rejoin > cut and not can_take_over:
            break
        if resumed > cut and not can_take_over:
            continue
        last = own[resumed - 1] if resumed > cut else others[other_cut - 1] if other_cut else -1
        if last < 0 or other_rejoin == other_size or _joins(judge, last, others[other_rejoin]):
            return resumed, other_rejoin
    return -1, -1


@compiled(inline=True)
def _overruns(
    judge: Judge, now: Duties, one: int, cut: int, rejoin: int, other: int, other_cut: int, other_rejoin: int
) -> bool:
    """True if the move would make a duty far too long. Most moves that change the ends of duties do."""
    own, others, tables = now.paths[one], now.paths[other], judge.tables
    size, other_size = now.sizes[one], now.sizes[other]
    if other_cut == 0 and rejoin == cut and other_rejoin == other_size:
        return False  # It saves a duty, which may be worth any breach.
    last = own[size - 1] if rejoin < size else others[other_rejoin - 1]
    other_first = others[0] if other_cut else own[cut] if rejoin > cut else others[other_rejoin]
    other_last = others[other_size - 1]
    if other_rejoin == other_size:
        other_last = own[rejoin - 1] if rejoin > cut else others[other_cut - 1]
    old = max(_spread(tables, own[0], own[size - 1]), _spread(tables, others[0], others[other_size - 1]))
    new = max(_spread(tables, own[0], last), _spread(tables, other_first, other_last))
    return new > max(old, tables.longest) + _MOST_OVERRUN * judge.duration


@compiled(inline=True)
def _spread(tables: Tables, first: int, last: int) -> float:
    return tables.arrival[last] - tables.departure[first]


@compiled(inline=True)
def _splice(
    now: Duties, draft: int, duty: int, cut: int, rejoin: int, donor: int, start: int, end: int
) -> None:
    """Write the duty, with its steps from `cut` to `rejoin` replaced by the donor's from `start` to `end`."""
    size = 0
    for source, begin, stop in (
        (duty, np.int64(0), cut),
        (donor, start, end),
        (duty, rejoin, now.sizes[duty]),
    ):
        for at in range(begin, stop):
            now.paths[draft, size] = now.paths[source, at]
            size += 1
    now.sizes[draft], now.bases[draft] = size, now.bases[duty if now.sizes[duty] else donor]


@compiled(inline=True)
def _copy(source: Duties, duty: int, target: Duties, row: int) -> None:
    target.sizes[row], target.bases[row] = source.sizes[duty], source.bases[duty]
    for at in range(source.sizes[duty]):
        target.paths[row, at] = source.paths[duty, at]


@compiled(inline=True)
def _adopt(strict: Judge, state: Annealed, duty: int, draft: int) -> None:
    now = state.now
    _copy(now, draft, now, duty)
    state.worth[duty] = state.worth[draft]
    for total in range(len(state.plan_totals)):
        state.plan_totals[total] += state.totals[draft, total] - state.totals[duty, total]
        state.totals[duty, total] = state.totals[draft, total]
    state.is_legal[duty] = (
        worth(strict, now.paths[duty], now.sizes[duty], now.bases[duty], state.totals[draft]) < inf
    )
    for at in range(now.sizes[duty]):
        state.owner[now.paths[duty, at]], state.position[now.paths[duty, at]] = duty, at
