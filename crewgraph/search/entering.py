"""Chooses the duties that enter the master, searching harder only where a quick search finds too few."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from crewgraph._jit import compiled
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernel import Effort
from crewgraph.pricing.pricer import Pricer
from crewgraph.rules.arrays import Array

QUICK = Effort(labels=600, per_state=4, width=8, duties=2, haste=0.3, crowding=0.3)
CAREFUL = Effort(labels=4000, per_state=16, width=24, haste=0.02)
LADDER = (QUICK, CAREFUL, Effort(labels=60_000), Effort())
# Without dominance, duties come out best first until one passes the predicates.
_PAST_PREDICATES = tuple(Effort(labels=300 * count, duties=count, dominance=False) for count in (8, 64, 1024))
_DUTIES_A_SEGMENT = 10


class Entering(NamedTuple):
    columns: Columns
    least: Array | None = None
    """For each first segment, a proved bound on the reduced cost of its duties; None if nothing is proved."""


class Pricing(Protocol):
    def __call__(self, duals: Array, known: Columns) -> Entering:
        """Find duties of negative reduced cost that are not yet `known`."""


class Ladder:
    """The compiled pricing, at rising effort."""

    def __init__(
        self, pricer: Pricer, efforts: Sequence[Effort] = LADDER, *, slack: float = 1e-7, seed: int = 0
    ) -> None:
        self.pricer, self.slack = pricer, slack
        self.efforts = [*efforts]
        if pricer.problem.predicates:
            self.efforts += _PAST_PREDICATES[: max(len(efforts) - 1, 1)]
        self._random = np.random.default_rng(seed)

    def __call__(self, duals: Array, known: Columns, rebates: Array | None = None) -> Entering:
        pricer = self.pricer
        least, best = np.full(len(pricer.entries), -inf), np.zeros(len(pricer.entries))
        found, doubtful = known.take(np.zeros(0, int)), np.arange(len(least))
        for rung, effort in enumerate(self.efforts):
            seed = int(self._random.integers(2**32))
            priced = pricer.price(duals, effort, -self.slack, only=doubtful, rebates=rebates, seed=seed)
            least[doubtful] = np.maximum(least[doubtful], priced.least)
            np.minimum.at(best, pricer.entries_of(priced.columns), priced.reduced_costs)
            found += priced.columns.distinct(known)
            doubtful = np.flatnonzero(least < best - 2 * self.slack)
            enough = 1 if rung > 1 else 1 + len(least) // (10, 100)[rung]
            if len(found) >= enough or not len(doubtful) or pricer.budget.spent:
                break
        found = found.distinct() if rung else found
        chosen = spread_out(found, found.reduced_costs(duals, rebates), _DUTIES_A_SEGMENT)
        return Entering(chosen, least if rebates is None and (least > -inf).all() else None)

    def prove(self, duals: Array) -> Array:
        """The best bounds on reduced costs that these efforts can give."""
        least, doubtful = np.full(len(self.pricer.entries), -inf), np.arange(len(self.pricer.entries))
        for effort in (effort for effort in self.efforts if not effort.crowding):
            priced, best = self.pricer.price(duals, effort, -self.slack, only=doubtful), np.zeros(len(least))
            least[doubtful] = np.maximum(least[doubtful], priced.least)
            np.minimum.at(best, self.pricer.entries_of(priced.columns), priced.reduced_costs)
            doubtful = doubtful[(least < best - 2 * self.slack)[doubtful]]
        return least


def spread_out(columns: Columns, keys: Array, most: int) -> Columns:
    """Take columns in order of their keys, so long as no segment is in more than `most` of them."""
    taken, counts = np.zeros(len(columns), bool), np.zeros(columns.stops.max(initial=0) + 1, np.int64)
    _take_in_order(columns.start, columns.stops, np.argsort(keys, kind="stable"), most, counts, taken)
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
