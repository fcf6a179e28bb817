"""Chooses the duties that enter the master, searching harder only where a quick search finds too few."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from crewgraph._arrays import Array
from crewgraph._jit import compiled
from crewgraph.master.engine import Solution
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernels.best_first import Effort
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.thinning import Thinning

# The rungs of the ladder. Each costs more than the one before, and misses fewer duties. An effort's `haste`
# inflates the estimate as weighted A* does. Its `crowding` makes the duties differ; there is no usual term.
QUICK = Effort(labels=600, per_state=4, width=8, duties=2, haste=0.3, crowding=0.3)
LIGHT = (QUICK, Effort(labels=3000, width=32, duties=2))
BOUNDED = (*LIGHT, Effort(labels=6000, per_state=16, width=16, haste=0.3), Effort(labels=60_000))
EXHAUSTIVE = (*BOUNDED, Effort())
# Without dominance, duties come out best first until one passes the predicates.
_PAST_PREDICATES = tuple(Effort(labels=300 * count, duties=count, dominance=False) for count in (8, 64, 1024))

_ROUNDING_NOISE = 1e-7  # HiGHS's own tolerance on reduced costs: it would not use a duty that gains less.
_ENTRIES_A_DUTY = 8  # The first rung is enough if it finds a duty for every so many first segments.
_PLENTY_OVER_SOME = 4  # A higher rung is enough with this many times fewer. With just one, rounds trickle on.
_RETURN_TO_QUICK = 3  # Once it has failed, it is skipped until a round finds this many times enough.
_DUTIES_A_SEGMENT = 25  # In one round. More save rounds, but swell the master with duties that are alike.
_TRIAL_SPACING = 3  # Tolls are tried in the rounds that are powers of this, so that trials cost little.
_GAIN_FOR_TOLLS = 1.25  # They are then used if the duties found gain this many times as much.
_LEAST_USE = 1e-3  # A smaller value is the noise of an inexact master.


class Entering(NamedTuple):
    columns: Columns
    least: Array | None = None
    """For each anchor of pricing, a bound on the reduced cost of its duties; None if nothing is proved."""


class Pricing(Protocol):
    def __call__(self, duals: Array, known: Columns) -> Entering:
        """Find duties of negative reduced cost that are not yet `known`."""


class Ladder:
    """The compiled pricing, at rising effort: the literature's hierarchy of heuristic and exact pricing.

    A reduced cost above -`slack` counts as 0.
    """

    def __init__(
        self,
        pricer: Pricer,
        efforts: Sequence[Effort] = EXHAUSTIVE,
        *,
        slack: float = _ROUNDING_NOISE,
        seed: int = 0,
    ) -> None:
        self.pricer = pricer
        self.slack = slack
        self.efforts = list(efforts)
        if pricer.problem.predicates:  # The taller the ladder, the further it looks past them.
            self.efforts += _PAST_PREDICATES[: max(len(efforts) - len(LIGHT), 1)]
        self._random = np.random.default_rng(seed)
        self._first_rung = 0
        self._rounds, self._next_trial = 0, _TRIAL_SPACING
        self._tolls_pay = False
        """Whether the light rungs use tolls."""
        self._thinning = Thinning(pricer, self._random)
        self._thins_second_rung = self._thinning.is_worthwhile
        self._climbs_to_top = False

    def search_harder(self) -> bool:
        """From now on give up a shortcut: first the thinned graph, then stopping on a low rung.

        A value may stall only for want of duties that these seldom find. False if none is left to give up.
        """
        if self._thins_second_rung:
            self._thins_second_rung = False
            return True
        if self._climbs_to_top or self.pricer.problem.predicates:  # Past those, the top proves little more.
            return False
        self._climbs_to_top = True
        return True

    def __call__(self, duals: Array, known: Columns, rebates: Array | None = None) -> Entering:
        """Climb until the first rung finds plenty of new duties, or a higher one finds some."""
        plenty = int(self._thinning.share * len(self.pricer.anchors)) // _ENTRIES_A_DUTY
        found = known.take(np.zeros(0, int))
        least = np.full(len(self.pricer.anchors), -inf)
        climbed = False
        self._rounds += 1
        if self._rounds == self._next_trial and self.efforts[0] == QUICK:
            self._next_trial *= _TRIAL_SPACING
            self._tolls_pay = self._gains_by_tolls(duals, known, rebates)
        for rung, columns in self._climb(duals, known, least, self._first_rung, rebates):
            found += columns.distinct(known + found if len(found) else known)
            climbed = rung > 0
            if not self._climbs_to_top and len(found) > (plenty // _PLENTY_OVER_SOME if climbed else plenty):
                break

        # Crowding pays only while there are many duties to find.
        scarce = climbed and len(found) < _RETURN_TO_QUICK * plenty
        self._first_rung = 1 if scarce and len(self.efforts) > len(LIGHT) else 0

        chosen = spread_out(
            found, found.reduced_costs(duals, rebates), _DUTIES_A_SEGMENT, self.pricer.problem.demand
        )
        proved = rebates is None and (least > -inf).all()
        return Entering(chosen, least if proved else None)

    def prove(self, duals: Array) -> Array:
        """The best bounds on reduced costs that these efforts can give."""
        least = np.full(len(self.pricer.anchors), -inf)
        for _ in self._climb(duals, self.pricer.problem.columns([]), least, first_rung=1):
            pass
        return least

    def _gains_by_tolls(self, duals: Array, known: Columns, rebates: Array | None) -> bool:
        """Tolls can double the time of a hasty search. On some rule books it finds little without them."""
        thinned, only = self._thinning.draw(known)
        without, with_tolls = (
            -thinned.price(duals, effort, -self.slack, only=only, rebates=rebates).reduced_costs.sum()
            for effort in (QUICK._replace(tolls=False), QUICK)
        )
        return bool(with_tolls > _GAIN_FOR_TOLLS * without)

    def _climb(
        self, duals: Array, known: Columns, least: Array, first_rung: int, rebates: Array | None = None
    ) -> Iterator[tuple[int, Columns]]:
        """Yield each rung and its duties. It prices from the anchors whose best duty is in doubt.

        `least` is raised in place, as bounds are proved.
        """
        best_found = np.zeros(len(least))
        doubtful = np.arange(len(least))
        for rung in range(first_rung, len(self.efforts)):
            effort = self.efforts[rung]
            if effort in LIGHT:
                effort = effort._replace(tolls=self._tolls_pay)
            seed = int(self._random.integers(2**32))
            if effort.crowding:  # It proves nothing, so it may as well leave connections out.
                thinned, only = self._thinning.draw(known)
                priced = thinned.price(duals, effort, -self.slack, only=only, rebates=rebates, seed=seed)
                yield rung, priced.columns
                continue
            if rung == 1 and len(known) and self._thins_second_rung:
                # It may save the search of the whole graph, though only that proves anything.
                thinned, _ = self._thinning.draw(known)
                yield rung, thinned.price(duals, effort, -self.slack, rebates=rebates, seed=seed).columns
            priced = self.pricer.price(duals, effort, -self.slack, only=doubtful, rebates=rebates, seed=seed)
            least[doubtful] = np.maximum(least[doubtful], priced.least)
            np.minimum.at(best_found, priced.anchors, priced.reduced_costs)
            yield rung, priced.columns
            # Twice the slack, since a search that finds nothing proves no more than -slack.
            doubtful = np.flatnonzero(least < best_found - 2 * self.slack)
            if not len(doubtful) or self.pricer.budget.spent:
                return


def most_used(solution: Solution, demand: Array) -> Columns:
    """Duties of the solution that share no segment in `demand`, those with the largest values first."""
    used = (solution.values > _LEAST_USE).sum()
    order = np.argsort(-solution.values, kind="stable")[:used]
    return spread_out(solution.columns.take(order), keys=np.arange(used), most=1, counted=demand)


def spread_out(columns: Columns, keys: Array, most: int, counted: Array) -> Columns:
    """Take columns in order of their keys, so long as no `counted` segment is in more than `most` of them."""
    stops, holders = columns.held(counted)
    start = np.searchsorted(holders, np.arange(len(columns) + 1))
    taken, counts = np.zeros(len(columns), bool), np.zeros(len(counted), np.int64)
    _take_in_order(start, stops, np.argsort(keys, kind="stable"), most, counts, taken)
    return columns.take(taken)


@compiled()
def _take_in_order(start: Array, stops: Array, order: Array, most: int, counts: Array, taken: Array) -> None:
    for column in order:
        fullest = 0
        for at in range(start[column], start[column + 1]):
            fullest = max(fullest, counts[stops[at]])
        if fullest < most:
            taken[column] = True
            for at in range(start[column], start[column + 1]):
                counts[stops[at]] += 1
