"""The endless searches for a better plan: rounding all of it again, re-planning some of it, and annealing.

No one setting suits every rule book, so each run draws its own. A pair of numbers is a range to draw from.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from math import inf, log, sqrt

import numpy as np

from crewgraph.master.rewarded import Temper
from crewgraph.pricing.columns import Columns
from crewgraph.search.generation.relaxation import Relaxed
from crewgraph.search.heuristics.annealing.runs import Annealing
from crewgraph.search.heuristics.neighbourhood import any_neighbourhood, large_neighbourhood, replan_some
from crewgraph.search.heuristics.rounding import Rounding, fewest_duties
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.work_units import Step, Steps, taxed

# The `rounds` of a rounding. Slower ones tend to end better, but fewer are tried.
_WHOLE_ROUNDS = 70  # For the whole part, times the square root of the run's number.
_COARSE_ROUNDS = 150  # The same where only a whole duty counts, which just the slowest roundings save.
_FIRM_ROUNDS = 35  # The same where firm connections are fixed first, after which more rounds gain little.
_NEIGHBOURHOOD_ROUNDS = (20, 50)

# Its other settings; `Rounding` and `Temper` say what each does.
_DUAL_STEP, _FIRMNESS = 0.16, 2.6
_FIRST_REWARDS = (0.002, 0.04)  # It follows the gap for each segment, in units, within these limits.
_LOG_FACTORS = (-0.7, 0.7)  # Those three are each varied by a factor from about a half to two.
_NOISES = (0, 0.3)
_EVENNESSES = (0, 0.4)
_COUNTING_FIRST = 0.8  # A chance. Where duties are cheap, rounding their number down may be as good.
_NO_SPARE_DUTY = 0.75  # A chance. Such roundings are the cheapest, if they are complete.
# The chance of fixing firm connections. It saves most of the time, and now and then rules out the best plans.
_FIRMING, _FIRMING_IF_SLOW = 0.3, 0.85
_FIRM_FLOWS = (0.77, 0.88)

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

    def round_again(self, latest_node: Callable[[], Relaxed]) -> Steps[None]:
        """Round the root, or the node that the tree branched on last, ever more slowly."""
        incumbent = self._incumbent
        for run in count(1):
            rounding = self._drawn_whole_rounding(run)
            node = latest_node()
            # Where costs come in steps, branches that leave the rounded bound alone only narrow the choice.
            helps = incumbent.round_up(node.bound) > incumbent.round_up(self._root.bound)
            start = node if helps else self._root
            duties = yield from rounding(start.pricer, start.rows, start.solution)
            incumbent.offer(duties)
            yield Step(_RUN_WORK)

    def replan(self) -> Steps[None]:
        """Plan one neighbourhood after another afresh."""
        size, random = self._part.problem.size, self._random
        while True:
            rounding = self._drawn_rounding(int(random.integers(*_NEIGHBOURHOOD_ROUNDS)))
            if self._part.coarse:
                share = _STEPS_OF_GAP * self._incumbent.step / max(self._gap(), _LEAST_GAP)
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

    def _gap(self) -> float:
        score = self._incumbent.score
        return abs(score.cost - self._root.solution.objective) if score.complete else inf

    def _drawn_whole_rounding(self, run: int) -> Rounding:
        random, is_slow = self._random, self._root.is_rough
        if self._part.coarse and not is_slow:
            return self._drawn_rounding(int(_COARSE_ROUNDS * sqrt(run)))
        rounding = self._drawn_rounding(int(_WHOLE_ROUNDS * sqrt(run)))
        if random.random() < (_FIRMING_IF_SLOW if is_slow else _FIRMING):
            rounds = int(_FIRM_ROUNDS * sqrt(run))
            rounding = replace(rounding, rounds=rounds, firm_above=random.uniform(*_FIRM_FLOWS))
        if self._incumbent.score.complete and random.random() < _NO_SPARE_DUTY:
            rounding = replace(rounding, spare_duties=0)
        return rounding

    def _drawn_rounding(self, rounds: int) -> Rounding:
        part, random = self._part, self._random
        step_factor, firmness_factor, reward_factor = np.exp(random.uniform(*_LOG_FACTORS, size=3))
        temper = Temper(
            dual_step=_DUAL_STEP * step_factor,
            firmness=_FIRMNESS * firmness_factor,
            noise=random.uniform(*_NOISES),
        )
        # A reward much below the gap for each segment moves nothing that matters.
        gap_a_segment = self._gap() / (part.unit * part.problem.size)
        return Rounding(
            unit=part.unit,
            seed=int(random.integers(2**32)),
            rounds=rounds,
            first_reward=float(reward_factor * np.clip(gap_a_segment, *_FIRST_REWARDS)),
            evenness=random.uniform(*_EVENNESSES),
            temper=temper,
            count_first=random.random() < _COUNTING_FIRST,
        )
