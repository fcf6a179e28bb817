"""The restricted master by the method of multipliers: inexact, but far quicker than simplex on a large line.

The method is also called the augmented Lagrangian method. Each row has a dual, and a quadratic penalty on
its shortfall whose weight is here called stiffness (the literature's penalty parameter, ρ). The duals move
smoothly, which spares column generation the swings of a degenerate master, and any duals give a valid
bound through exact pricing. So the numbers below decide speed, and never whether a bound holds.
"""

from math import inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.descent import Continuous, Iterate, Matrix, SideRows, descend
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.master.stiffness import USUAL_STIFFNESS, Tightness, rebalanced
from crewgraph.pricing.columns import Columns

_SWEEPS = 100  # In each solve. More give better duals, but fewer rounds of pricing in the same time.
_MOST_SWEEPS = 300
# The dual step is the share of the way to the prices that duals go in a sweep. Small steps keep them from
# chasing the few columns that are known, so that pricing finds better ones. The moves of a duty's duals add
# up, so the first step is one over its number of segments.
_LEAST_DUAL_STEP, _MOST_DUAL_STEP = 0.03, 0.3  # Larger steps can swing.
_CALMING = 0.7  # What is left of the step each time that they do.
_HARDER = 1.5  # The factor on the sweeps and the step, when the master is what lags.
_TOTAL_ERROR_WEIGHT = 0.05  # What a total that misses by one duty counts for, beside the covers' mean error.

# The pool of columns. A larger one slows each sweep; a smaller one drops duties that must be priced again.
_COLUMNS_A_ROW = 6
_SPARE_COLUMNS = 500  # So that a small master keeps a choice.
_OVERFILL = 1.3  # It is cut back only once it is this many times its size, so not in every round.


class Multipliers:
    """`unit` is a typical cost for one segment. Each `solve` goes on from where the last one stopped."""

    def __init__(self, rows: Rows, start: Solution, unit: float, seed: int = 0) -> None:
        self.rows = rows
        self.columns = start.columns
        self.unit = unit
        self._sweeps = _SWEEPS
        self._dual_step = float(np.clip(1 / start.columns.mean_size, _LEAST_DUAL_STEP, _MOST_DUAL_STEP))
        self._most_dual_step = _MOST_DUAL_STEP
        self._stiffness = USUAL_STIFFNESS * unit
        self._tightness = Tightness(len(rows.low))
        self._values = start.values.copy()
        self._duals = rows.admissible(start.duals)
        self._uncovered = np.zeros(len(rows.demand))
        self._flows = np.zeros(0)
        totals = self._values @ self.columns.totals
        self._variables = rows.variables.best(rows.low - totals, rows.high - totals)
        self._open = np.flatnonzero(rows.demand).astype(np.uint32)
        """The segments to be covered."""
        self._random = np.random.default_rng(seed)

    def add(self, columns: Columns) -> None:
        self._drop_far_columns()
        self.columns += columns
        self._values = np.append(self._values, np.zeros(len(columns)))

    def work_harder(self) -> None:
        """For when pricing finds little, so that the master's own error is what remains."""
        self._sweeps = min(int(_HARDER * self._sweeps), _MOST_SWEEPS)
        self._dual_step = min(_HARDER * self._dual_step, self._most_dual_step)

    def solve(self) -> Solution:
        earlier_duals = self._duals[self._open]
        stiffness, gains = self._prepare()
        stiffness[self.rows.demand == 0] = 0
        side = self._side_rows()
        cover_error = self._descend(side, stiffness, gains) / max(len(self._open), 1)

        missed = self._missed_targets(side)
        if self._tightness.back_off_if_swinging(cover_error):
            self._dual_step = self._most_dual_step = _CALMING * self._dual_step
        self._tightness.adapt(side.total, missed)
        if len(self._open):
            self._rebalance(cover_error, np.abs(self._duals[self._open] - earlier_duals).mean())

        total_error = float(np.abs(missed).max(initial=0))
        return self._solution(side, max(cover_error, _TOTAL_ERROR_WEIGHT * total_error))

    def _drop_far_columns(self) -> None:
        """If the pool is overfull, keep the columns in use and those of least reduced cost."""
        used = self._values > 0
        room = max(_COLUMNS_A_ROW * len(self._open) + _SPARE_COLUMNS, int(used.sum()))
        if len(self.columns) > _OVERFILL * room:
            reduced = np.where(used, -inf, self._reduced_costs())
            kept = np.sort(np.argpartition(reduced, room)[:room])
            self.columns, self._values = self.columns.take(kept), self._values[kept]

    def _reduced_costs(self) -> Array:
        return self.columns.reduced_costs(self._duals)

    def _prepare(self) -> tuple[Array, Array]:
        """The stiffness of each segment's row, and the gains of `Matrix`."""
        return np.full(len(self._uncovered), self._stiffness), np.zeros(0)

    def _least_prices(self) -> Array:
        """Holding a shared segment again is free, so its price cannot fall below 0."""
        return np.where(self.rows.shared, 0.0, -inf)

    def _reported_duals(self) -> Array:
        return self.rows.admissible(self._duals)

    def _side_rows(self) -> SideRows:
        """The totals that have a limit, each with its stiffness and first target. The others' duals are 0."""
        rows = self.rows
        limited = (rows.low > -inf) | (rows.high < inf)
        limited[0] = rows.low[0] > 0 or rows.high[0] < inf  # At least 0 duties is no limit.
        duals = self._duals[len(rows.demand) :]
        duals[~limited] = 0
        total = np.flatnonzero(limited)
        amounts = self.columns.totals[:, total]
        stiffness = self._stiffness * self._tightness.factors[total] / self._weights(amounts)
        low, high, prices = rows.low[total], rows.high[total], rows.slack_price[total]
        unlimited = self._totals(total) - duals[total] / stiffness
        give = prices / stiffness
        target = np.clip(np.clip(unlimited, low, high), unlimited - give, unlimited + give)
        return SideRows(total, low, high, prices, stiffness, target)

    def _totals(self, which: Array) -> Array:
        return (
            self._values @ self.columns.totals[:, which] + self.rows.variables.matrix[which] @ self._variables
        )

    def _weights(self, amounts: Array) -> Array:
        """A total ties all duties together, so the more there are, the softer its row must be."""
        count = max(len(self.columns), 1)
        squares = amounts**2
        weights = squares.sum(axis=0) / count * len(self._open) / self.columns.mean_size**2
        weights[weights == 0] = 1
        return np.maximum(weights, squares.max(axis=0, initial=0))

    def _descend(self, side: SideRows, stiffness: Array, gains: Array) -> float:
        columns = self.columns
        # Unsigned indices spare the compiled loops a test for negative ones.
        start = columns.start.astype(np.uint32)
        stops = columns.stops.astype(np.uint32)
        links = (columns.links + 1).astype(np.uint32)
        curvature = columns.sum_over_stops(stiffness[stops])
        curvature += (columns.totals[:, side.total] ** 2 * side.stiffness).sum(axis=1)
        matrix = Matrix(start, stops, links, gains, columns.cost, columns.totals, curvature)
        prices = np.zeros_like(self._duals)
        now = Iterate(
            self._values, self._uncovered, self._duals, prices, stiffness, self._least_prices(), self._flows
        )
        order = self._random.permutation(len(columns)).astype(np.uint32)
        active = np.empty_like(order)
        price, dual_step = float(self.rows.uncovered_price), float(self._dual_step)
        variables = self.rows.variables
        amounts = np.ascontiguousarray(variables.matrix[side.total].T)
        own = Continuous(self._variables, variables.cost, variables.low, variables.high, amounts)
        return descend(matrix, side, own, now, self._open, order, active, price, dual_step, self._sweeps)

    def _missed_targets(self, side: SideRows) -> Array:
        """How far each limited total lies above its target, in duties that add the most to it."""
        amounts = self.columns.totals[:, side.total]
        largest = np.abs(amounts).max(axis=0, initial=0)
        return (self._totals(side.total) - side.target) / np.where(largest > 0, largest, 1)

    def _rebalance(self, cover_error: float, dual_move: float) -> None:
        """Set the covers' stiffness for the next solve, given how far the duals moved in this one."""
        negative = np.sort(np.minimum(self._reduced_costs(), 0))
        duty_count = int(self._values.sum()) + 1
        self._stiffness = rebalanced(
            self._stiffness,
            usual=USUAL_STIFFNESS * self.unit,
            cover_error=cover_error,
            dual_error=-negative[:duty_count].sum() / (self.unit * len(self._open)),
            dual_move=dual_move,
            straight_move=self._sweeps * self._dual_step * self._stiffness * cover_error,
        )

    def _solution(self, side: SideRows, error: float) -> Solution:
        rows = self.rows
        # Totals are as inexact as covers, so a breach is read from the targets.
        slack = np.maximum(np.maximum(side.low - side.target, side.target - side.high), 0)
        hard = rows.per_unit[side.total] == inf
        uncovered = np.maximum(self._uncovered, 0).sum()
        penalties = rows.uncovered_price * uncovered + side.slack_price @ slack
        return Solution(
            self.columns,
            self._values.copy(),
            self._reported_duals(),
            objective=rows.paid
            + (self.columns.cost * self._values).sum()
            + rows.variables.cost @ self._variables
            + penalties,
            artificial=uncovered + slack[hard].sum(),
            error=error,
        )
