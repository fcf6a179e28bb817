"""What to do when artificial columns stay in the relaxation's solution."""

from dataclasses import replace
from math import inf

import numpy as np

from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.relaxation import Relaxation, Relaxed
from crewgraph.search.scheduling.work_units import Result, Step, Steps, relayed

# Without costs, the relaxation's value is how much is left uncovered. A bound of this much is no mere noise.
_SURELY_UNCOVERED = 1e-4
_PRICE_RISE = 10  # Larger rises take fewer solves, and leave the master worse scaled.
_HIGHEST_PRICE = 1e7  # HiGHS has failed with artificial costs not far above this.
_LEAST_HEADROOM = 100  # A price that starts near the highest may still rise to this many times itself.


def without_artificials(
    relax: Relaxation, pricer: Pricer, rows: Rows, start: Solution, cutoff: float
) -> Steps[Relaxed]:
    """Relax, and if artificial columns remain, prove that they must or raise their price until they go.

    This is the "big M" method, with phase 1 of the two-phase method to tell whether M is too small.
    """
    first = yield from relax(pricer, rows, start, cutoff)
    if not _is_artificial(first, relax, cutoff):
        return first
    feasibility = yield from _unreported(_phase_one(relax, pricer, rows, first.solution))
    if feasibility.bound >= _SURELY_UNCOVERED:
        return first._replace(bound=inf)
    if feasibility.solution.artificial > relax.tolerance:  # Neither proved nor refuted.
        return first

    costed = pricer.problem.recosted(feasibility.solution.columns)
    start = replace(feasibility.solution, columns=costed, duals=first.solution.duals)
    highest = max(_HIGHEST_PRICE, _LEAST_HEADROOM * first.rows.uncovered_price)
    result, bound = first, first.bound
    while _is_artificial(result, relax, cutoff) and _PRICE_RISE * rows.uncovered_price <= highest:
        rows = replace(rows, uncovered_price=_PRICE_RISE * rows.uncovered_price)
        result = yield from relax(pricer, rows, start, cutoff)
        start, bound = result.solution, max(bound, result.bound)
    return result._replace(bound=bound)


def _phase_one(relax: Relaxation, pricer: Pricer, rows: Rows, solution: Solution) -> Steps[Relaxed]:
    """Minimise the artificial variables alone, starting from this solution."""
    free = replace(solution.columns, cost=np.zeros_like(solution.columns.cost))
    start = replace(solution, columns=free, duals=solution.duals / rows.uncovered_price)
    return relax(pricer.costless(), rows.costless(), start, _SURELY_UNCOVERED)


def _is_artificial(result: Relaxed, relax: Relaxation, cutoff: float) -> bool:
    return result.converged and result.bound < cutoff and result.solution.artificial > relax.tolerance


def _unreported(steps: Steps[Result]) -> Steps[Result]:
    """The same steps without their rounds, whose values are not costs."""
    return relayed(steps, lambda step: Step(step.work))
