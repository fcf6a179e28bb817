"""The master with a reward on each connection in proportion to its flow, which makes flows whole.

In the literature's terms the reward is a concave penalty on fractional flows, linearised at each step.
"""

from typing import NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.master.rows import Rows
from crewgraph.master.stiffness import USUAL_STIFFNESS

_SWEEPS = 150  # More than without rewards, since these change the costs before every solve.
_SHORT_DUTY = 8  # Segments. With more, the dual step is smaller in proportion, as in `Multipliers`.
_NOISE_DRAWS = 1021  # Connections share this many random numbers, which is quicker than one each. A prime.


class Temper(NamedTuple):
    """How restless the search is. The word is ours, and has nothing to do with annealing."""

    dual_step: float = 0.15
    """As in `Multipliers`. Larger steps shake more duties loose, and settle later."""
    firmness: float = 2.5
    """A row's least stiffness, as a multiple of its reward. Below about 1, covering it twice would pay."""
    noise: float = 0.15
    """How much the rewards are shaken, which lets flows out of ties."""


class Rewarded(Multipliers):
    """The caller sets the `rewards` before each solve."""

    def __init__(
        self, rows: Rows, start: Solution, unit: float, connections: int, seed: int, temper: Temper
    ) -> None:
        super().__init__(rows, start, unit, seed)
        self._sweeps = _SWEEPS
        self._temper = temper
        self._dual_step = temper.dual_step * min(_SHORT_DUTY / start.columns.mean_size, 1)
        self._flows = np.zeros(connections + 1)
        self.rewards = np.zeros(len(rows.demand))
        """One for each segment. A connection has the lesser of its two segments'."""

    def rebates(self) -> Array:
        """What the rewards take off the cost of each connection, for pricing."""
        links = self.columns.links + 1
        rebates = np.zeros(len(self._flows))
        rebates[links] = self._gains() * np.minimum(self._flows[links], 1)
        return rebates[1:]

    def indecision(self) -> Array:
        """For each segment, about the chance that two draws from the solution differ on either side of it."""
        used = self._values > 0
        columns = self.columns.take(used)
        stops = columns.stops
        values = np.repeat(self._values[used], columns.sizes)

        def by_segment(shares: Array | float) -> Array:
            return np.bincount(stops, values * shares, len(self.rewards))

        # At each stop, the share of the solution that comes in the same way, and that goes on the same way.
        is_first = columns.links < 0
        is_last = np.roll(is_first, -1)
        flows = self._flows[columns.links + 1]
        same_way_in = np.minimum(np.where(is_first, by_segment(is_first)[stops], flows), 1)
        same_way_out = np.minimum(np.where(is_last, by_segment(is_last)[stops], np.roll(flows, -1)), 1)

        cover = by_segment(1)
        wanted = np.where(self.rows.shared, np.maximum(cover, 1), 1)
        doubt_before = np.abs(wanted - by_segment(same_way_in))
        doubt_after = np.abs(wanted - by_segment(same_way_out))
        cover_error = np.abs(wanted - cover)
        return doubt_before + doubt_after + cover_error

    def _gains(self) -> Array:
        """The reward on the connection into each stop."""
        stops, links = self.columns.stops, self.columns.links
        # A segment that need not be covered earns nothing, or duties would be paid for going round by it.
        needed = self.rows.demand[stops] > 0
        before = np.roll(np.where(needed, self.rewards[stops], np.inf), 1)
        return np.minimum(self.rewards[stops], before) * (needed & (links >= 0))

    def _least_prices(self) -> Array:
        """A second duty on a shared segment earns the reward too, and so must pay it back."""
        return np.where(self.rows.shared, -self.rewards, -np.inf)

    def _reported_duals(self) -> Array:
        segments = len(self.rewards)
        return np.append(self._duals[:segments], self.rows.admissible(self._duals)[segments:])

    def _prepare(self) -> tuple[Array, Array]:
        least, firmness = USUAL_STIFFNESS * self.unit, self._temper.firmness
        self._stiffness = max(least, firmness * float(np.median(self.rewards[self._open])))
        self._flows[:] = 0
        shaken = 1 + self._temper.noise * self._random.standard_normal(_NOISE_DRAWS)
        if self.rows.shared.all():  # A reward above what is paid back could be earned without end.
            shaken = np.minimum(shaken, 1)
        gains = self._gains() * shaken[self.columns.links % _NOISE_DRAWS]
        return np.maximum(least, firmness * self.rewards), gains

    def _rebalance(self, cover_error: float, dual_move: float) -> None:
        """The rewards decide the stiffness."""

    def _reduced_costs(self) -> Array:
        return self.columns.reduced_costs(self._duals, self.rebates())
