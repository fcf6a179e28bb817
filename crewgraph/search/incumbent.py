"""The best duties found so far."""

from dataclasses import replace
from math import ceil, inf, isfinite

import numpy as np

from crewgraph._arrays import Array
from crewgraph.graph.components import component_labels
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns

# A bound this near to the cost, relatively, meets it.
OPTIMALITY = 1e-6
_TIE = 1e-12  # Costs this near differ only by the order in which they were summed.
# A bound just above a multiple of the step may be so by rounding error alone. In shares of a step:
_CUTOFF_NOISE = 1e-4  # this far above the next cheaper cost, it rules that cost out;
_ROUNDING_NOISE = 0.9e-4  # and from a little less, it is rounded up, so that what prunes also proves.


class Incumbent:
    """Legal duties that share no segment. Every plan's cost is a multiple of `step`, unless that is 0."""

    def __init__(self, rows: Rows, duties: Columns, step: float = 0.0) -> None:
        self.rows = rows
        self.step = step
        self.duties = duties
        self.score = rows.score(duties)
        self.changed = False
        """True if it has taken an offer since it last followed another."""

    def follow(self, leader: "Incumbent") -> None:
        self.duties, self.score, self.changed = leader.duties, leader.score, False

    def offer(self, duties: Columns) -> None:
        """Keep the best of these duties, the present ones, and a mix of the two. A tie goes to the new."""
        # Branches may have added totals of their own, which are dropped.
        duties = replace(duties, totals=duties.totals[:, : len(self.rows.low)].copy())
        duties = self.rows.without_spare(duties)
        mix = _best_of_both(self.duties, duties, self.rows.demand)
        # Duties that just break a hard limit score worst of all. Less one or two, they are easily mended.
        for candidate in (self.rows.pruned(duties), mix):
            score = self.rows.score(candidate)
            if score <= self.score._replace(cost=self.score.cost + _TIE):
                self.duties, self.score, self.changed = candidate, score, True

    @property
    def cutoff(self) -> float:
        """A bound from which no better plan is possible."""
        if not self.score.complete:
            return inf
        cost = self.score.cost
        # Half the tolerance, so that the checker's own sum of the cost still meets the bound.
        negligible = OPTIMALITY * max(abs(cost), 1) / 2
        return cost - max(self.step * (1 - _CUTOFF_NOISE), negligible)

    def round_up(self, bound: float) -> float:
        """The least cost that a plan can have, given this bound."""
        if not self.step or not isfinite(bound):
            return bound
        return ceil(bound / self.step - _ROUNDING_NOISE) * self.step


def _best_of_both(old: Columns, new: Columns, demand: Array) -> Columns:
    """Two plans differ in groups of duties that no segment joins. Take the better side of each group.

    The literature calls this partition crossover.
    """
    both, size = old + new, len(demand)
    stops, holders = both.held(demand)
    one_stop = stops[np.searchsorted(holders, np.arange(len(both)))]
    labels = component_labels(size, one_stop[holders], stops)
    group = labels[one_stop]
    is_new = np.arange(len(both)) >= len(old)

    def covered(side: Array) -> Array:
        return np.bincount(labels[np.unique(stops[side[holders]])], minlength=size)

    more_covered = covered(is_new) - covered(~is_new)
    no_dearer = np.bincount(group, np.where(is_new, both.cost, -both.cost), size) <= _TIE
    takes_new = (more_covered > 0) | ((more_covered == 0) & no_dearer)
    return both.take(takes_new[group] == is_new)
