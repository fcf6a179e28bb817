"""The restricted master by the method of multipliers: inexact, but far quicker than simplex on a large line.

Its duals move smoothly, which spares column generation the swings of a degenerate master, and any
duals give a valid bound through exact pricing.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from crewgraph.master.descent import Iterate, Matrix, Side, descend
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.rules.arrays import Array

_COLUMNS_A_ROW = 6
_STIFFNESS = 0.2


class Temper(NamedTuple):
    """How restless the method is. The last two matter only under a reward."""

    dual_step: float = 0.3
    firmness: float = 2.5
    """The least stiffness, as a multiple of the reward. Below about 1, covering a segment twice would pay."""
    noise: float = 0.15
    """How much the reward is shaken, which lets flows out of ties."""


_STEADY = Temper()


class Multipliers:
    """`unit` is a typical cost for one segment. Each `solve` makes `sweeps` sweeps from where the last ended."""

    def __init__(
        self,
        rows: Rows,
        start: Solution,
        unit: float,
        connections: int,
        seed: int = 0,
        temper: Temper = _STEADY,
    ) -> None:
        self._temper = temper
        self.rows, self.columns, self.unit = rows, start.columns, unit
        self.sweeps = 100
        self.reward = 0.0
        """What a duty gains for each unit of flow on each of its connections; see `search.rounding`."""
        self._stiffness = _STIFFNESS * unit
        self._values, self._duals = start.values.copy(), rows.admissible(start.duals)
        self._uncovered = np.zeros(len(rows.demand))
        self._flows = np.zeros(connections + 1)
        self._tightness, self._missed = np.ones(len(rows.low)), np.zeros(len(rows.low))
        self._open = np.flatnonzero(rows.demand).astype(np.uint32)
        self._random = np.random.default_rng(seed)

    @property
    def rebates(self) -> Array | None:
        """What the reward takes off the cost of each connection."""
        return self.reward * np.minimum(self._flows[1:], 1) if self.reward else None

    def add(self, columns: Columns) -> None:
        room = max(_COLUMNS_A_ROW * len(self._open) + 500, int((self._values > 0).sum()))
        if len(self.columns) > 1.3 * room:
            reduced = np.where(self._values > 0, -inf, self.columns.reduced_costs(self._duals, self.rebates))
            kept = np.sort(np.argpartition(reduced, room)[:room])
            self.columns, self._values = self.columns.take(kept), self._values[kept]
        self.columns += columns
        self._values = np.append(self._values, np.zeros(len(columns)))

    def solve(self) -> Solution:
        rows, columns, before = self.rows, self.columns, self._duals[self._open]
        if self.reward:
            self._stiffness = max(_STIFFNESS * self.unit, self._temper.firmness * self.reward)
        side = self._side()
        cover_error = self._descend(side) / max(len(self._open), 1)
        missed = self._tighten_totals(side)
        # Totals are as inexact as covers, so a breach is read from the targets.
        slack = np.maximum(np.maximum(side.low - side.target, side.target - side.high), 0)
        uncovered = self._uncovered.sum()
        solution = Solution(
            columns,
            self._values.copy(),
            rows.admissible(self._duals),
            rows.paid
            + columns.cost @ self._values
            + rows.uncovered_price * uncovered
            + side.slack_price @ slack,
            uncovered + slack[rows.per_unit[side.row] == inf].sum(),
            max(cover_error, 0.05 * missed),
        )
        if not self.reward and len(self._open):
            self._rebalance(solution, cover_error, np.abs(self._duals[self._open] - before).mean())
        return solution

    def _descend(self, side: Side) -> float:
        columns, cost = self.columns, self.columns.cost
        # Unsigned indices spare the compiled loops a test for negative ones.
        start, stops, links = (
            part.astype(np.uint32) for part in (columns.start, columns.stops, columns.links + 1)
        )
        if self.reward:
            shaken, used = np.zeros(len(self._flows)), np.flatnonzero(self._flows[1:] > 1e-3) + 1
            shaken[used] = self._random.standard_normal(len(used)) * np.minimum(self._flows[used], 1)
            cost = cost + self._temper.noise * self.reward * columns.sum_over_stops(shaken[links])
            self._flows[:] = 0
        now = Iterate(self._values, self._uncovered, self._duals, np.zeros(len(self._duals)), self._flows)
        order = self._random.permutation(len(columns)).astype(np.uint32)
        prices = float(self._stiffness), float(self.rows.uncovered_price), float(self.reward)
        matrix = Matrix(start, stops, links, cost, columns.totals)
        return descend(
            matrix,
            side,
            now,
            self._open,
            order,
            np.empty_like(order),
            *prices,
            self._temper.dual_step,
            self.sweeps,
        )

    def _rebalance(self, solution: Solution, error: float, dual_move: float) -> None:
        """Stiffness hurries the duals and slows the values, so shift it towards whichever lags."""
        usual, straight = (
            _STIFFNESS * self.unit,
            self.sweeps * self._temper.dual_step * self._stiffness * error,
        )
        if error > 1e-3 and 0.5 * straight < dual_move < 1.3 * straight:
            self._stiffness *= 2
            return
        gains = np.sort(np.minimum(self.columns.reduced_costs(solution.duals), 0))[
            : int(self._values.sum()) + 1
        ]
        dual_error = -gains.sum() / (self.unit * len(self._open))
        wanted = self._stiffness * np.clip((2 * error / (dual_error + 1e-15)) ** 0.3, 0.7, 1.2)
        self._stiffness = float(np.clip(wanted, usual / 20, max(usual, 0.7 * self._stiffness)))

    def _tighten_totals(self, side: Side) -> float:
        """Stiffen each total's row while it keeps missing on the same side. Return the worst miss, in duties."""
        amounts = self.columns.totals[:, side.row]
        missed = (self._values @ amounts - side.target) / np.maximum(
            np.abs(amounts).max(axis=0, initial=0), 1e-9
        )
        before, self._missed[side.row] = self._missed[side.row], missed
        stuck = (missed * before > 0.5 * before**2) & (np.abs(missed) > 2e-3)
        factor = np.where(stuck, 2, np.where(missed * before < 0, 0.6, 1))
        self._tightness[side.row] = np.clip(self._tightness[side.row] * factor, 1, 64)
        return float(np.abs(missed).max(initial=0))

    def _side(self) -> Side:
        rows, duals = self.rows, self._duals[len(self.rows.demand) :]
        limited = (rows.low > -inf) | (rows.high < inf)
        limited[0] = rows.low[0] > 0 or rows.high[0] < inf
        duals[~limited] = 0
        row = np.flatnonzero(limited)
        amounts = self.columns.totals[:, row]
        # A total ties all duties together, so the more there are, the softer its row must be.
        length = max(len(self.columns.stops), 1) / max(len(self.columns), 1)
        weight = (amounts**2).sum(axis=0) / max(len(self.columns), 1) * len(self._open) / length**2
        weight = np.maximum(weight + (weight == 0), (amounts**2).max(axis=0, initial=0))
        stiffness = self._stiffness * self._tightness[row] / weight
        low, high, prices = rows.low[row], rows.high[row], rows.slack_price[row]
        unlimited, give = self._values @ amounts - duals[row] / stiffness, prices / stiffness
        target = np.clip(np.clip(unlimited, low, high), unlimited - give, unlimited + give)
        return Side(row, low, high, prices, stiffness, target)
