"""What column generation needs of a solver for the restricted master."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.problem import Problem
from crewgraph.pricing.scope import Scope

_SPARE_COLUMNS_A_ROW = 2  # Unused ones in a trimmed solution: more take memory, and fewer are priced again.


@dataclass(frozen=True)
class Solution:
    """A solution of the restricted master's relaxation."""

    columns: Columns
    values: Array
    duals: Array
    """One for each segment, then one for each total."""
    objective: float
    artificial: float
    """The sum of the artificial variables."""
    error: float = 0.0
    """The mean amount by which a segment's cover misses 1; only an inexact engine leaves any."""

    @property
    def totals(self) -> Array:
        return self.values @ self.columns.totals

    def flows(self, connections: int) -> Array:
        """How much of each connection the duties use."""
        value_at_stop = np.repeat(self.values, self.columns.sizes)
        # A duty's first stop has the link -1, which is counted in a bin of its own and dropped.
        return np.bincount(self.columns.links + 1, value_at_stop, connections + 1)[1:]

    def is_whole(self, tolerance: float) -> bool:
        return bool(np.abs(self.values - self.values.round()).max(initial=0) <= tolerance)

    def within(self, scope: Scope) -> "Solution":
        """What is left of it, as a start for a narrower problem."""
        return self._with_only(self.columns.within(scope))

    def with_totals_of(self, problem: Problem) -> "Solution":
        """With a place for each total that branches have added since."""
        added = 1 + len(problem.totals) - self.columns.totals.shape[1]
        if not added:
            return self
        return replace(
            self, columns=problem.recosted(self.columns), duals=np.append(self.duals, np.zeros(added))
        )

    def trimmed(self) -> "Solution":
        """Without the columns that are far from use, to save memory in a large tree."""
        used = self.values > 0
        reduced = np.where(used, -np.inf, self.columns.reduced_costs(self.duals))
        room = used.sum() + _SPARE_COLUMNS_A_ROW * len(self.duals)
        return self._with_only(np.sort(np.argsort(reduced)[:room]))

    def _with_only(self, which: Array) -> "Solution":
        return replace(self, columns=self.columns.take(which), values=self.values[which])

    def rounded(self, shared: Array) -> Columns:
        """The duties that are more than half chosen, but for any that clash on a segment not `shared`."""
        chosen = self.columns.take(self.values > 0.5)
        clashes = (np.bincount(chosen.stops)[chosen.stops] > 1) & ~shared[chosen.stops]
        return chosen.take(chosen.sum_over_stops(clashes.astype(int)) == 0)


class Engine(Protocol):
    """The restricted master: fixed rows, and the columns so far."""

    rows: Rows
    columns: Columns

    def add(self, columns: Columns) -> None: ...

    def solve(self) -> Solution: ...
