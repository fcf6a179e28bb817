"""The settings of each rounding after the first.

No one setting suits every rule book, so each run draws its own. A pair of numbers is a range to draw from.
"""

from dataclasses import replace
from math import inf, sqrt

import numpy as np

from crewgraph.master.rewarded import Temper
from crewgraph.search.generation.relaxation import Relaxed
from crewgraph.search.heuristics.rounding import Rounding
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part

# The `rounds` of a rounding. Slower ones tend to end better, but fewer are tried.
_WHOLE_ROUNDS = 70  # For the whole part, times the square root of the run's number.
_COARSE_ROUNDS = 150  # The same where only a whole duty counts, which just the slowest roundings save.
_FIRM_ROUNDS = 35  # The same where firm connections are fixed first, after which more rounds gain little.
_GENTLE_ROUNDS = 50  # The same for a gentle rounding, whose rewards have less far to rise.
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

# A gentle rounding spends its rounds on the low rewards at which flows settle, with covers too stiff to
# swing. Where the gap is wide it ends much cheaper, but incomplete more often, so it needs a complete plan.
_GENTLE, _GENTLE_IF_SLOW = 0.4, 0.85  # Chances.
_GENTLE_START, _GENTLE_MOST_FIRST = 4, 0.09  # Its first reward over the usual one, and the most in units.
_GENTLE_LAST_REWARDS = (1.2, 3)  # With less it is seldom complete; with more it pays dearly to become so.
_GENTLE_EVENNESSES = (0.05, 0.15)
_GENTLE_TEMPER = Temper(dual_step=0.3, firmness=8, noise=0.06)
# The first runs fix the firmest connections, so that neighbourhoods soon have a good plan to start from.
_QUICK_RUNS, _GENTLE_FIRM_FLOW = 2, 0.92


class Draws:
    """The draws of one search, which go by the gap between its incumbent and the `root`."""

    def __init__(self, part: Part, root: Relaxed, incumbent: Incumbent, random: np.random.Generator) -> None:
        self._part = part
        self._root = root
        self._incumbent = incumbent
        self._random = random

    @property
    def gap(self) -> float:
        score = self._incumbent.score
        return abs(score.cost - self._root.solution.objective) if score.complete else inf

    def for_neighbourhood(self) -> Rounding:
        return self._usual(int(self._random.integers(*_NEIGHBOURHOOD_ROUNDS)))

    def for_whole_part(self, run: int) -> Rounding:
        """Runs are counted from 1, and later ones are slower."""
        random, is_slow, is_complete = self._random, self._root.is_rough, self._incumbent.score.complete
        if self._part.coarse and not is_slow:
            return self._usual(int(_COARSE_ROUNDS * sqrt(run)))
        if is_complete and random.random() < (_GENTLE_IF_SLOW if is_slow else _GENTLE):
            return self._gentle(run)
        rounding = self._usual(int(_WHOLE_ROUNDS * sqrt(run)))
        if random.random() < (_FIRMING_IF_SLOW if is_slow else _FIRMING):
            rounds = int(_FIRM_ROUNDS * sqrt(run))
            rounding = replace(rounding, rounds=rounds, firm_above=random.uniform(*_FIRM_FLOWS))
        if is_complete and random.random() < _NO_SPARE_DUTY:
            rounding = replace(rounding, spare_duties=0)
        return rounding

    def _gentle(self, run: int) -> Rounding:
        usual = self._usual(int(_GENTLE_ROUNDS * sqrt(run)))
        return replace(
            usual,
            first_reward=min(_GENTLE_START * usual.first_reward, _GENTLE_MOST_FIRST),
            last_reward=self._random.uniform(*_GENTLE_LAST_REWARDS),
            evenness=self._random.uniform(*_GENTLE_EVENNESSES),
            temper=_GENTLE_TEMPER,
            count_first=True,
            spare_duties=0,
            firm_above=_GENTLE_FIRM_FLOW if run <= _QUICK_RUNS else inf,
        )

    def _usual(self, rounds: int) -> Rounding:
        part, random = self._part, self._random
        step_factor, firmness_factor, reward_factor = np.exp(random.uniform(*_LOG_FACTORS, size=3))
        temper = Temper(
            dual_step=_DUAL_STEP * step_factor,
            firmness=_FIRMNESS * firmness_factor,
            noise=random.uniform(*_NOISES),
        )
        # A reward much below the gap for each segment moves nothing that matters.
        gap_a_segment = self.gap / (part.unit * part.problem.size)
        return Rounding(
            unit=part.unit,
            seed=int(random.integers(2**32)),
            rounds=rounds,
            first_reward=float(reward_factor * np.clip(gap_a_segment, *_FIRST_REWARDS)),
            evenness=random.uniform(*_EVENNESSES),
            temper=temper,
            count_first=random.random() < _COUNTING_FIRST,
        )
