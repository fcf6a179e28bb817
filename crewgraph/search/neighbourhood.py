"""Improvement by planning a few related duties afresh."""

from dataclasses import replace
from itertools import islice

import numpy as np

from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.problem import Problem
from crewgraph.rules.arrays import Array
from crewgraph.search.column_generation import generate_columns
from crewgraph.search.entering import BOUNDED, Ladder
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.relaxation import Relaxed
from crewgraph.search.rounding import Rounding
from crewgraph.search.steps import Step, Steps, round_work


def replan_some(guide: Relaxed, incumbent: Incumbent, rounding: Rounding, segments: int) -> Steps[None]:
    """Free related duties that hold about this many segments, and offer the best that replaces them."""
    pricer, random, duties = guide.pricer, np.random.default_rng(rounding.seed), incumbent.duties
    freed = _related(pricer.problem, duties, guide.solution, segments, random)
    kept, loose = duties.take(~freed), duties.take(freed)
    scope = pricer.problem.whole.without(kept.stops)
    rows, pricer = guide.rows.after(kept), pricer.within(scope)
    known = guide.solution.within(scope).columns.distinct(loose)
    start = replace(
        guide.solution, columns=loose + known, values=np.append(np.ones(len(loose)), np.zeros(len(known)))
    )
    master = Multipliers(rows, start, rounding.unit, rounding.seed)
    for now in islice(generate_columns(master, Ladder(pricer, BOUNDED[:2], seed=rounding.seed)), 15):
        yield Step(round_work(pricer))
        if now.bound >= incumbent.cutoff + incumbent.step or pricer.budget.spent:
            return
    incumbent.offer(kept + (yield from rounding(pricer, rows, now.solution)))


def _related(
    problem: Problem, duties: Columns, guide: Solution, segments: int, random: np.random.Generator
) -> Array:
    """Grow a set of duties from a poor one or an uncovered segment, along the connections that join them."""
    count, (before, after) = len(duties), problem.edges
    owner = np.full(problem.size, count)
    owner[duties.stops] = np.repeat(np.arange(count), duties.sizes)
    # The relaxation's own connections count most; others count by how few compete with them.
    strength = guide.flows(len(before)) + 0.3 / np.bincount(before, minlength=1)[before]
    freed, inside = np.zeros(count, bool), np.zeros(problem.size, bool)
    waste = np.maximum(duties.reduced_costs(guide.duals), 0)
    waste = waste / (waste.mean() or 1) + 0.3 if count else waste
    if len(uncovered := np.flatnonzero((owner == count) & (guide.duals[: problem.size] != 0))):
        inside[random.choice(uncovered)] = True
    while not freed.all() and duties.sizes[freed].sum() < segments:
        crossing = np.flatnonzero(inside[before] != inside[after])
        outer = np.where(inside[before[crossing]], after[crossing], before[crossing])
        pull = np.bincount(owner[outer], strength[crossing], count + 1)[:count] + 1e-9
        wanted = np.where(freed, 0, pull * np.sqrt(waste) / random.exponential(size=count) ** 0.5)
        freed[np.argsort(-wanted)[: 1 + freed.sum() // 4]] = True
        inside |= np.append(freed, False)[owner]
    return freed
