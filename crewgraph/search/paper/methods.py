"""The methods of Zhang and Chen: the genetic algorithm, and column generation from its duties or from none.

None proves a bound. Each begins from the identity, and so drops the plan that a part arrives with.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil, inf
from typing import Any

import numpy as np

from crewgraph.master.engine import Engine, Solution
from crewgraph.master.external import External
from crewgraph.master.rows import Rows
from crewgraph.master.simplex import Simplex
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.entering import most_used
from crewgraph.search.generation.relaxation import EXACT_TOLERANCE, Exact, Relaxed
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.paper.genetic.start import genetic_start
from crewgraph.search.paper.pricing import LargestDual, require_plain
from crewgraph.search.scheduling.schedule import Schedule, Worker
from crewgraph.search.scheduling.work_units import NODE_WORK, Step, Steps
from crewgraph.search.tree.branch_and_price import Tree

# The paper has no time limit. These are the shares of the time left that its phases may take, so that each
# leaves some to the next.
_GENETIC_ALONE_TIME = 0.95
_GENETIC_START_TIME = 0.25
_ROOT_TIME = 0.6
_DIVE_TIME = 0.9

_FIXING_ONE_IN = 10  # The dive fixes one in so many of the duties left. Larger steps go wrong more often.
_TIME_ONE_IN = 8  # After each fixing, column generation gets the dive's time left over this.


def genetic_method(schedule: Schedule, seed: int, solver: Any = None) -> None:
    """It has no master, and so no use for a solver."""
    _clear(schedule)
    _evolve(schedule, seed, _GENETIC_ALONE_TIME)


def improved_method(schedule: Schedule, seed: int, solver: Any = None) -> None:
    _clear(schedule)
    _evolve(schedule, seed, _GENETIC_START_TIME)
    _generate_and_branch(schedule, solver)


def traditional_method(schedule: Schedule, seed: int, solver: Any = None) -> None:
    """The identity's columns are the master's artificial ones. Nothing in it is random."""
    _clear(schedule)
    _generate_and_branch(schedule, solver)


def _clear(schedule: Schedule) -> None:
    for part in schedule.parts:
        require_plain(part.problem)
        part.pool = part.problem.columns([])
        part.incumbent = Incumbent(part.rows, part.pool, part.problem.cost_step)


def _evolve(schedule: Schedule, seed: int, share: float) -> None:
    until = schedule.budget.after(share)

    def steps(part: Part) -> Steps[None]:
        part.pool = yield from genetic_start(part, part.incumbent, seed=seed, until=until)

    schedule.run("genetic", [Worker(part, steps(part)) for part in schedule.parts])


def _generate_and_branch(schedule: Schedule, solver: Any) -> None:
    budget = schedule.budget
    engine = partial(Simplex, budget=budget) if solver is None else partial(External, solver=solver)
    searches = [_Search(part, engine) for part in schedule.parts]
    until = budget.after(_ROOT_TIME)
    schedule.run("root", [Worker(search.part, search.root(until)) for search in searches])
    until = budget.after(_DIVE_TIME)
    schedule.run("dive", [Worker(search.part, search.dive(until)) for search in searches])
    schedule.run("branch", [Worker(search.part, search.branch()) for search in searches])


@dataclass(frozen=True)
class _Unproved:
    """The relaxation under the paper's pricing. Its value prunes as if it were a bound, which it is not."""

    engine: Callable[[Rows, Columns], Engine]
    until: float = inf
    tolerance: float = EXACT_TOLERANCE

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution, cutoff: float) -> Steps[Relaxed]:
        exact = Exact(self.engine, partial(LargestDual, until=self.until), self.tolerance)
        relaxed = yield from exact(pricer, rows, start, inf)
        return relaxed._replace(bound=relaxed.solution.objective, proof=None)


class _Search:
    """Column generation and branch-and-price on one part (Fig. 1), starting from the duties of its pool."""

    def __init__(self, part: Part, engine: Callable[[Rows, Columns], Engine]) -> None:
        self.part, self._engine = part, engine
        duals = np.zeros(part.problem.size + len(part.rows.low))
        self._root = Solution(part.pool, np.zeros(len(part.pool)), duals, objective=inf, artificial=0.0)

    def root(self, until: float) -> Steps[None]:
        part = self.part
        relaxed = yield from _Unproved(self._engine, until)(part.pricer, part.rows, self._root, inf)
        self._root, part.pool = relaxed.solution, relaxed.solution.columns
        part.incumbent.offer(most_used(self._root, part.rows.demand))

    def dive(self, until: float) -> Steps[None]:
        """A first descent that fixes whole duties, since one connection a node would take too long."""
        part, budget, solution = self.part, self.part.budget, self._root
        fixed = part.problem.columns([])
        used = most_used(solution, part.rows.demand)
        while len(used):
            part.incumbent.offer(fixed + used)
            if budget.spent:
                return
            count = min(ceil(solution.values.sum() / _FIXING_ONE_IN), len(used))
            fixed += used.take(np.arange(count))
            scope = part.problem.whole.without(fixed.stops)
            relax = _Unproved(self._engine, budget.used + (until - budget.used) / _TIME_ONE_IN)
            pricer, rows = part.pricer.within(scope), part.rows.after(fixed)
            relaxed = yield from relax(pricer, rows, solution.within(scope), inf)
            solution = relaxed.solution
            used = most_used(solution, part.rows.demand)

    def branch(self) -> Steps[None]:
        part = self.part
        tree = Tree(part.pricer, self._root, part.incumbent, [_Unproved(self._engine)], depth_first=True)
        while len(tree) and not part.budget.spent:
            yield from tree.visit()
            yield Step(NODE_WORK)
