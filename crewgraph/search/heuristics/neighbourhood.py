"""Improvement by planning some related duties afresh, in whole or around connections that are held.

The literature calls this large neighbourhood search, or ruin and recreate.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.problem import Problem
from crewgraph.search.generation.entering import LIGHT, Ladder
from crewgraph.search.generation.loop import generate_columns
from crewgraph.search.generation.relaxation import Relaxed
from crewgraph.search.heuristics.rounding import Rounding
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.scheduling.work_units import Step, Steps, round_work

# Sizes, in segments. A larger neighbourhood can gain more, but fewer are tried in the same time.
# A pair is a range, from which each neighbourhood draws its own.
USUAL_SIZE = 900
_LARGEST_SIZE = 3 * USUAL_SIZE
_SMALL_SIZE = USUAL_SIZE / 3
_LARGE_SHARES = (0.2, 0.7)  # Of the usual size or more, or of the part if that is smaller.
_SMALL_SHARES = (0.15, 0.4)  # Of the small size, or of the part if that is smaller.
_HELD_SHARES = (0.3, 1.2)  # Of the usual size. Held connections make it quick to solve, so it can be larger.
_PERIOD_WIDTHS = (0.15, 0.55)  # The share of the connections that lie in the period that is planned afresh.
_HOLDING_CHANCES = (0.35, 0.7)  # For each connection, where they are held at random.
_AGREED_FLOWS = (0.3, 0.9)  # The relaxation agrees with a connection that has more flow than this.
# A draw from 0 to 1 picks the kind; above these, connections are held at random. The slower a kind, the
# rarer it is, so that each has about the same time.
_LARGE_BELOW, _SMALL_BELOW, _PERIOD_BELOW, _AGREED_BELOW = 0.06, 0.27, 0.52, 0.82

_ROUNDS = 15  # Of column generation before rounding. More give sharper duals, and fewer neighbourhoods.

# Which duties are freed together. Higher values make the choice more even, and lower ones more greedy.
_UNUSED_STRENGTH = 0.3  # Shared among a segment's connections, beside a flow of 1 in the relaxation.
_LEAST_WASTE = 0.3  # Added to each duty's waste, whose mean is 1, so that good duties are freed too.
_LEAST_PULL = 1e-9  # So that waste alone decides while no duty is joined to those freed.
_FREED_A_NEWCOMER = 4  # One more duty is freed at a time for every so many, so that large sets grow quickly.


class _Links(NamedTuple):
    """The connections of the freed duties."""

    before: Array
    after: Array
    flows: Array
    """In the root's relaxation."""


class Neighbourhood(NamedTuple):
    segments: float
    """About how many segments the freed duties hold."""
    hold: Callable[[_Links, np.random.Generator], Array]
    """Says which connections of those duties stay."""


def large_neighbourhood(size: int, random: np.random.Generator, share: float = 0.0) -> Neighbourhood:
    """Many duties, wholly free; more still, if the usual size is less than this share of the part."""
    reach = np.clip(share * size, USUAL_SIZE, _LARGEST_SIZE)
    return Neighbourhood(min(size, reach) * random.uniform(*_LARGE_SHARES), _hold_none)


def any_neighbourhood(size: int, random: np.random.Generator) -> Neighbourhood:
    """No one kind suits every line, so one is drawn."""
    draw = random.random()
    if draw < _LARGE_BELOW:
        return large_neighbourhood(size, random)
    if draw < _SMALL_BELOW:
        return Neighbourhood(min(size, _SMALL_SIZE) * random.uniform(*_SMALL_SHARES), _hold_none)
    if draw < _PERIOD_BELOW:
        hold = _hold_outside_a_period
    else:
        hold = _hold_what_is_agreed if draw < _AGREED_BELOW else _hold_at_random
    return Neighbourhood(USUAL_SIZE * random.uniform(*_HELD_SHARES), hold)


def _hold_none(links: _Links, random: np.random.Generator) -> Array:
    return np.zeros(len(links.before), bool)


def _hold_outside_a_period(links: _Links, random: np.random.Generator) -> Array:
    """All duties at work in the period can then exchange their ends. Segments are numbered in time order."""
    width = random.uniform(*_PERIOD_WIDTHS)
    start = random.uniform(-width / 2, 1 - width / 2)
    if not len(links.after):
        return np.zeros(0, bool)
    first, last = np.quantile(links.after, np.clip([start, start + width], 0, 1))
    return (links.after < first) | (links.before > last)


def _hold_what_is_agreed(links: _Links, random: np.random.Generator) -> Array:
    """Where plan and relaxation agree, both are likely right. The literature calls this RINS."""
    return links.flows > random.uniform(*_AGREED_FLOWS)


def _hold_at_random(links: _Links, random: np.random.Generator) -> Array:
    return random.random(len(links.before)) < random.uniform(*_HOLDING_CHANCES)


def replan_some(guide: Relaxed, incumbent: Incumbent, rounding: Rounding, near: Neighbourhood) -> Steps[None]:
    """Free related duties, and offer the best that replaces them. The `guide` is the root's relaxation."""
    problem = guide.pricer.problem
    random = np.random.default_rng(rounding.seed)
    is_freed = _related(problem, incumbent.duties, guide.solution, int(near.segments), random)
    kept, freed = incumbent.duties.take(~is_freed), incumbent.duties.take(is_freed)

    connections = freed.links[freed.links >= 0]
    before, after = problem.edges.before[connections], problem.edges.after[connections]
    flows = guide.solution.flows(len(problem.edges.before))
    held = near.hold(_Links(before, after, flows[connections]), random)
    scope = problem.whole.without(kept.stops).forcing(before[held], after[held])
    rows = guide.rows.after(kept)
    pricer = guide.pricer.within(scope)

    master = Multipliers(
        rows, _starting_with(freed, guide.solution.within(scope)), rounding.unit, rounding.seed
    )
    ladder = Ladder(pricer, LIGHT, seed=rounding.seed)
    for now in islice(generate_columns(master, ladder), _ROUNDS):
        yield Step(round_work(pricer))
        # A plan that only ties is still wanted: it gives later neighbourhoods a new place to start.
        if now.bound >= incumbent.cutoff + incumbent.step or pricer.budget.spent:
            return
    replacements = yield from rounding(pricer, rows, now.solution)
    incumbent.offer(kept + replacements)


def _starting_with(duties: Columns, guide: Solution) -> Solution:
    """These duties as a solution, with the guide's duals and its other columns to hand."""
    spare = guide.columns.distinct(duties)
    values = np.append(np.ones(len(duties)), np.zeros(len(spare)))
    return replace(guide, columns=duties + spare, values=values)


def _related(
    problem: Problem, duties: Columns, guide: Solution, segments: int, random: np.random.Generator
) -> Array:
    """Grow a set of duties from a poor one or an uncovered segment, along the connections that join them."""
    count = len(duties)
    before, after = problem.edges
    nobody = count
    owner = np.full(problem.size, nobody)
    stops, holders = duties.held(problem.demand)
    owner[stops] = holders
    # The relaxation's own connections count most; others count by how few compete with them.
    strength = guide.flows(len(before)) + _UNUSED_STRENGTH / np.bincount(before, minlength=1)[before]
    waste = _waste(duties, guide.duals)

    freed = np.full(count, segments >= problem.size)
    inside = np.zeros(problem.size, bool)
    uncovered = np.flatnonzero((owner == nobody) & (guide.duals[: problem.size] != 0))
    if len(uncovered):
        inside[random.choice(uncovered)] = True
    while not freed.all() and duties.sizes[freed].sum() < segments:
        crossing = np.flatnonzero(inside[before] != inside[after])
        outer_end = np.where(inside[before[crossing]], after[crossing], before[crossing])
        pull = np.bincount(owner[outer_end], strength[crossing], count + 1)[:count] + _LEAST_PULL
        luck = np.sqrt(random.exponential(size=count))
        wanted = np.where(freed, 0, pull * np.sqrt(waste) / luck)
        newcomers = 1 + freed.sum() // _FREED_A_NEWCOMER
        freed[np.argsort(-wanted)[:newcomers]] = True
        inside |= np.append(freed, False)[owner]
    return freed


def _waste(duties: Columns, duals: Array) -> Array:
    """How poor each duty is beside the others, going by its reduced cost."""
    waste = np.maximum(duties.reduced_costs(duals), 0)
    if not waste.any():
        return waste + _LEAST_WASTE
    return waste / waste.mean() + _LEAST_WASTE
