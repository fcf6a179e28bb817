"""The endless searches for a better plan: rounding all of it again, re-planning some of it, and annealing.

No one setting suits every rule book, so each run draws its own. A pair of numbers is a range to draw from.
"""

from collections.abc import Callable
from itertools import count
from math import inf, log, sqrt

import numpy as np

from crewgraph.pricing.columns import Columns
from crewgraph.search.generation.relaxation import Relaxed
from crewgraph.search.heuristics.annealing.runs import Annealing
from crewgraph.search.heuristics.draws import Draws
from crewgraph.search.heuristics.neighbourhood import any_neighbourhood, large_neighbourhood, replan_some
from crewgraph.search.heuristics.rounding import fewest_duties
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.work_units import Step, Steps, taxed
from crewgraph.search.tree.shift_branching import on_great_shift

_SHIFT_FIRST = 0.85  # The chance of rounding up a shift before a long lull, which rewards may split wrongly.

# Annealing. It is the best of the three on many short segments, and the worst under tight rules.
_LOG_TEMPERATURES = (log(0.005), log(0.05))  # The first, in dearest cost terms.
_LOG_MAIN_TEMPERATURES = (log(0.015), log(0.05))  # Cooler runs only polish what another search has built.
_MOVES_A_SEGMENT = 2500  # Times the square root of the run's number.
_KEEPING_THE_COUNT = 0.4  # The greatest chance that a run starts from the best plan as it is.
_DISSOLVED_SHARES = (0.1, 0.3)  # Of the duties, before a run that is held to fewer.
_LEFT_OUT_TEMPERATURES = 50  # A segment's price. At much less, duties are given up; at much more, none is.
_FAILURE_TAX, _HIGHEST_TAX = 1.6, 12  # Its work counts this much more after each run that gains nothing.

_STEPS_OF_GAP = 5  # Where costs are coarse, a neighbourhood must hold this many steps of the gap to gain one.
_LEAST_GAP = 1e-9  # Keeps a divisor above 0.
_RUN_WORK = 1  # Even a run that ends at once counts for something, so that every turn ends.


class Improver:
    """One search on a part, with its own copy of the incumbent and its own random numbers."""

    def __init__(self, part: Part, root: Relaxed, incumbent: Incumbent, random: np.random.Generator) -> None:
        self._part = part
        self._root = root
        self._incumbent = incumbent
        self._random = random
        self._draws = Draws(part, root, incumbent, random)

    def round_again(self, latest_node: Callable[[], Relaxed]) -> Steps[None]:
        """Round the root, or the node that the tree branched on last, ever more slowly."""
        incumbent = self._incumbent
        for run in count(1):
            rounding = self._draws.for_whole_part(run)
            node = latest_node()
            # Where costs come in steps, branches that leave the rounded bound alone only narrow the choice.
            helps = incumbent.round_up(node.bound) > incumbent.round_up(self._root.bound)
            start = node if helps else self._root
            if not helps and self._random.random() < _SHIFT_FIRST:
                start = _with_whole_shift(start)
            duties = yield from rounding(start.pricer, start.rows, start.solution)
            incumbent.offer(duties)
            yield Step(_RUN_WORK)

    def replan(self) -> Steps[None]:
        """Plan one neighbourhood after another afresh."""
        size, random = self._part.problem.size, self._random
        while True:
            rounding = self._draws.for_neighbourhood()
            if self._part.coarse:
                share = _STEPS_OF_GAP * self._incumbent.step / max(self._draws.gap, _LEAST_GAP)
                near = large_neighbourhood(size, random, share)
            else:
                near = any_neighbourhood(size, random)
            yield from replan_some(self._root, self._incumbent, rounding, near)
            yield Step(_RUN_WORK)

    def anneal(self, *, is_main: bool) -> Steps[None]:
        """Anneal the best plan again and again.

        Unless it `is_main` among the searches, it takes ever less of the time while it gains nothing.
        """
        part, random, incumbent = self._part, self._random, self._incumbent
        annealing, tax = Annealing(part.problem, part.rows, part.budget), 1.0
        log_temperatures = _LOG_MAIN_TEMPERATURES if is_main else _LOG_TEMPERATURES
        for run in count(1):
            temperature = part.problem.dearest_term * np.exp(random.uniform(*log_temperatures))
            moves, seed = int(_MOVES_A_SEGMENT * part.problem.size * sqrt(run)), int(random.integers(2**32))
            leaving_out = inf
            if not incumbent.score.complete:
                leaving_out = max(_LEFT_OUT_TEMPERATURES * temperature, part.unit)
            most = self._most_duties()
            steps = annealing(self._annealing_start(most), temperature, moves, seed, most, leaving_out)
            duties = yield from taxed(steps, tax)
            before = incumbent.score
            incumbent.offer(duties)
            gained = incumbent.score < before._replace(cost=before.cost - _LEAST_GAP)
            tax = 1.0 if gained or is_main else min(tax * _FAILURE_TAX, _HIGHEST_TAX)

    def _most_duties(self) -> float:
        """A number of duties near the relaxation's, or between that and the best plan's, or no limit."""
        fewest, now = fewest_duties(self._root.solution), len(self._incumbent.duties)
        if not self._incumbent.score.complete:
            near = {now, now + 1, fewest - 1, fewest, fewest + 1, inf}
            return self._random.choice(sorted(most for most in near if most >= max(now, fewest - 1)))
        if fewest >= now:
            return inf if self._random.random() < _KEEPING_THE_COUNT else now
        if self._random.random() < _KEEPING_THE_COUNT / (now - fewest):
            return inf
        return self._random.choice([fewest, (fewest + now) // 2, now - 1])

    def _annealing_start(self, most: float) -> Columns:
        """Whole duties seldom merge, whatever the price. Loose segments always find a place."""
        duties = self._incumbent.duties
        if most == inf:
            return duties
        dissolved = max(len(duties) - most, 0) + 1 + self._random.uniform(*_DISSOLVED_SHARES) * len(duties)
        return duties.take(self._random.permutation(len(duties))[int(dissolved) :])


def _with_whole_shift(node: Relaxed) -> Relaxed:
    """With the number of duties before a long lull rounded up. The rounding itself solves it again."""
    problem = node.pricer.problem
    branches = on_great_shift(problem, node.rows, problem.whole, node.solution)
    if not branches or branches[0].counted is None:
        return node
    pricer = node.pricer.counting(branches[0].counted)
    return Relaxed(pricer, branches[0].rows, node.solution.with_totals_of(pricer.problem), node.bound)
