"""One independent part of the timetable, and the state of the search on it.

A part is a connected component of the graph: no duty or plan constraint joins it to another.
"""

from copy import copy
from dataclasses import replace
from math import inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph._budget import Budget
from crewgraph.master.declaration import declared_rows
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernels.best_first import Effort
from crewgraph.pricing.kernels.rule_arrays import Sums
from crewgraph.pricing.pricer import Pricer
from crewgraph.pricing.problem import Problem
from crewgraph.rules.kinds import PlanConstraint
from crewgraph.rules.variables import Variables
from crewgraph.search.generation.coverable import witnesses
from crewgraph.search.heuristics.greedy import greedy_duties
from crewgraph.search.incumbent import Incumbent

# The "big M" of an artificial column, over the dearest duty. A higher one scales the master badly, and one
# that proves too low is raised by `without_artificials`.
_UNCOVERED_OVER_DEAREST = 10
_SEGMENTS_A_DUTY = 10  # A guess, for the unit of cost when the greedy duties cost nothing.
_FIRST_DUALS_SHARE = 0.7  # Of the greedy plan's cost. The duals of the optimum add up to less than that cost.


class Part:
    """Starts with a greedy plan. `settled` is what locked duties add to the totals."""

    def __init__(self, problem: Problem, budget: Budget, settled: Array | None = None) -> None:
        self.problem = problem
        self.budget = budget
        self.pricer = Pricer(problem, budget)

        dearest_term = problem.dearest_term
        greedy = greedy_duties(self.pricer, dearest_term)
        missed = (np.bincount(greedy.stops, minlength=problem.size) == 0) & problem.demand
        others, unreachable = witnesses(self.pricer, missed)
        self.unreachable = unreachable
        """True for each segment that is proved to be in no legal duty."""
        self.known = greedy + others
        """Legal duties that between them hold every segment that any can."""
        mean_cost = float(np.abs(greedy.cost).sum() / max(len(greedy.held(problem.demand)[0]), 1))
        self.unit = mean_cost or dearest_term / _SEGMENTS_A_DUTY
        """A typical cost for one segment. Tuned numbers are multiples of it, and so suit any currency."""

        self.rows = self._master_rows(dearest_term, settled)
        self.incumbent = Incumbent(self.rows, problem.columns([]), problem.cost_step)
        self.incumbent.offer(greedy)
        self.bound = -inf
        """No plan that holds every reachable segment costs less; infinite if there is none."""
        self.relaxed_value: float | None = None
        """The value of the restricted master in the latest round that was reported."""
        self.exhausted = False
        """True once no search can raise the bound."""
        self.is_wanted = True
        """False once a part that only helps another is no longer needed."""
        self.improved_at = 0.0
        """The work that had been done when the incumbent last got better."""
        self.gained_at = 0.0
        """The same for a gain that closed a fair share of the gap."""
        self.pool: Columns = self.known
        """Duties worth keeping for a user who wants to look at the master."""

    def _master_rows(self, dearest_term: float, settled: Array | None) -> Rows:
        problem = self.problem
        dearest = max(dearest_term, np.abs(self.known.cost).max(initial=0))
        # A variable of a master rule must not gain by breaking a limit at the artificial price.
        dearest = max(dearest, np.abs(Variables.of(problem.book.of(PlanConstraint)).cost).max(initial=0))
        rows = declared_rows(problem, _UNCOVERED_OVER_DEAREST * dearest)
        # With the segments' own costs as duals, a reduced cost is what a duty costs beyond them.
        segment_costs = problem.costs.segment * problem.demand
        own_costs = np.append(segment_costs, np.zeros(len(rows.low)))
        cheapest = self.pricer.price(own_costs, Effort(labels=0), -inf).least.min(initial=inf)
        demand = rows.demand * ~self.unreachable
        rows = replace(rows, demand=demand, cheapest=cheapest, segment_costs=segment_costs)
        if settled is None:
            return rows
        return replace(rows, low=rows.low - settled, high=rows.high - settled)

    def first_solution(self) -> Solution:
        """The incumbent as a solution of the master, with its cost shared among the segments as duals."""
        duties = self.incumbent.duties
        spare = self.known.distinct(duties)
        values = np.append(np.ones(len(duties)), np.zeros(len(spare)))
        durations = (self.problem.tables.arrival - self.problem.tables.departure) * self.problem.demand
        shares = _FIRST_DUALS_SHARE * duties.cost.sum() * durations / (durations[duties.stops].sum() or 1)
        duals = np.append(shares, np.zeros(len(self.rows.low)))
        return Solution(duties + spare, values, duals, objective=inf, artificial=0.0)

    def without_predicates(self) -> "Part":
        """The same rows, for more duties at no more cost. Its bounds therefore hold for this part too."""
        return self._variant(self.problem.without_predicates(), self.rows)

    def without_count_limits(self) -> "Part | None":
        """The same rows with a price on each duty in place of hard limits on their number, if it has any.

        A limit that is hard to meet gives a search no foothold, as every plan on the way to it is incomplete.
        """
        rows, problem = self.rows, self.problem
        counts = [
            row
            for row, total in enumerate(problem.totals, 1)
            if rows.per_unit[row] == inf and rows.high[row] < inf and _counts_duties(total)
        ]
        for row in counts:
            rows = rows.with_total(row, low=-inf, high=inf)
        if not counts:
            return None
        rows = replace(rows, cheapest=rows.cheapest + problem.dearest_term)
        other = self._variant(problem.dearer_by(problem.dearest_term), rows)
        other.unit += problem.dearest_term * len(self.known) / max(len(self.known.stops), 1)
        return other

    def _variant(self, problem: Problem, rows: Rows) -> "Part":
        other = copy(self)
        other.problem, other.rows, other.bound, other.exhausted = problem, rows, -inf, False
        other.pricer = self.pricer.of(problem).within(problem.whole.without(self.unreachable))
        other.known = other.pool = problem.recosted(self.known)
        other.incumbent = Incumbent(rows, problem.recosted(self.incumbent.duties), problem.cost_step)
        return other

    @property
    def proved(self) -> float:
        """The bound, or the plan's cost once that is met."""
        return self.incumbent.score.cost if self.solved else self.bound

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, self.incumbent.round_up(bound))

    @property
    def coarse(self) -> bool:
        """True if costs come in such large steps that about a whole duty must be saved to gain anything."""
        return self.incumbent.step > self.unit

    @property
    def solved(self) -> bool:
        return self.incumbent.score.complete and self.bound >= self.incumbent.cutoff


def _counts_duties(total: Sums) -> bool:
    return bool((total.closing == 1).all() and not total.segment.any() and not total.connection.any())
