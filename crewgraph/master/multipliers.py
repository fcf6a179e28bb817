"""The restricted master by the method of multipliers: inexact, but far quicker than simplex on a large line.

Its duals move smoothly, which spares column generation the swings of a degenerate master, and any
duals give a valid bound through exact pricing.
"""

from math import inf

import numpy as np

from crewgraph.master.descent import Iterate, Matrix, Side, descend
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.rules.arrays import Array

_COLUMNS_A_ROW = 6


class Multipliers:
    def __init__(
        self, rows: Rows, start: Solution, stiffness: float, connections: int, seed: int = 0
    ) -> None:
        self.rows, self.columns, self.stiffness = rows, start.columns, stiffness
        self.sweeps = 100
        self.dual_step = 0.3
        self.noise = 0.0
        self.reward = 0.0
        """What a duty gains for each unit of flow on each of its connections; see `search.rounding`."""
        self._values, self._duals = start.values.copy(), rows.admissible(start.duals)
        self._uncovered = np.zeros(len(rows.demand))
        self._flows = np.zeros(connections + 1)
        self._random = np.random.default_rng(seed)

    @property
    def rebates(self) -> Array | None:
        """What the reward takes off the cost of each connection."""
        return self.reward * np.minimum(self._flows[1:], 1) if self.reward else None

    def add(self, columns: Columns) -> None:
        room = _COLUMNS_A_ROW * int(self.rows.demand.sum()) + 500
        if len(self.columns) > 1.3 * room and (used := int((self._values > 0).sum())) < 0.8 * len(
            self.columns
        ):
            reduced = np.where(self._values > 0, -inf, self.columns.reduced_costs(self._duals, self.rebates))
            kept = np.sort(np.argpartition(reduced, max(room, used))[: max(room, used)])
            self.columns, self._values = self.columns.take(kept), self._values[kept]
        self.columns += columns
        self._values = np.append(self._values, np.zeros(len(columns)))

    def solve(self) -> Solution:
        rows, columns = self.rows, self.columns
        # Unsigned indices spare the compiled loops a test for negative ones.
        indices = (part.astype(np.uint32) for part in (columns.start, columns.stops, columns.links + 1))
        order = self._random.permutation(len(columns)).astype(np.uint32)
        open_rows, side = np.flatnonzero(rows.demand).astype(np.uint32), self._side()
        cost = columns.cost
        if self.noise:
            shaken = self._random.standard_normal(len(self._flows)) * np.minimum(self._flows, 1)
            shaken[0] = 0
            cost = cost + self.noise * self.reward * columns.sum_over_stops(shaken[columns.links + 1])
        if self.reward:
            self._flows[:] = 0
        shortfall = descend(
            Matrix(*indices, cost, columns.totals),
            side,
            Iterate(self._values, self._uncovered, self._duals, np.zeros(len(self._duals)), self._flows),
            open_rows,
            order,
            np.empty_like(order),
            self.stiffness,
            rows.uncovered_price,
            self.reward,
            self.dual_step,
            self.sweeps,
        )
        # Totals are as inexact as the covers, so a breach is read from the targets.
        slack = np.maximum(np.maximum(side.low - side.target, side.target - side.high), 0)
        uncovered = self._uncovered.sum()
        objective = (
            rows.paid
            + columns.cost @ self._values
            + rows.uncovered_price * uncovered
            + side.slack_price @ slack
        )
        artificial = uncovered + slack[rows.per_unit[side.row] == inf].sum()
        shortfall += np.abs((self._values @ columns.totals)[side.row] - side.target) @ np.sqrt(
            side.stiffness / self.stiffness
        )
        duals = rows.admissible(self._duals)
        return Solution(
            columns, self._values.copy(), duals, objective, artificial, shortfall / max(len(open_rows), 1)
        )

    def _side(self) -> Side:
        rows = self.rows
        limited = (rows.low > -inf) | (rows.high < inf)
        limited[0] = rows.low[0] > 0 or rows.high[0] < inf
        self._duals[len(rows.demand) :][~limited] = 0
        row = np.flatnonzero(limited)
        amounts = self.columns.totals[:, row]
        # A total ties all duties together, so the more there are, the softer its row must be.
        length = max(len(self.columns.stops), 1) / max(len(self.columns), 1)
        weight = (amounts**2).sum(axis=0) / max(len(self.columns), 1) * rows.demand.sum() / length
        stiffness = (
            self.stiffness
            * length
            / np.maximum(weight, (amounts**2).max(axis=0, initial=0) * length + (weight == 0))
        )
        low, high, prices = rows.low[row], rows.high[row], rows.slack_price[row]
        unlimited = self._values @ amounts - self._duals[len(rows.demand) + row] / stiffness
        target = np.clip(
            np.clip(unlimited, low, high), unlimited - prices / stiffness, unlimited + prices / stiffness
        )
        return Side(row, low, high, prices, stiffness, target)
