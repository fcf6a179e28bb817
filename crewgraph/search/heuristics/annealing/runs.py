"""One run of the annealing: it cools, and the price of a breach follows how often the plan is legal."""

from math import inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph._budget import Budget
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.problem import Problem
from crewgraph.search.heuristics.annealing.judges import lenient, strict_judge
from crewgraph.search.heuristics.annealing.moves import Annealed, Duties, Ground, anneal
from crewgraph.search.scheduling.work_units import Step, Steps

_LEAST_STAGES = 100  # The temperature and the price change between stages.
_MOST_MOVES_A_STAGE = 50_000  # So that a stage is short beside a turn.
_COOLING = 0.15  # The last temperature over the first.
# The price of a breach, in temperatures. Strategic oscillation: it rises while the plan is seldom legal.
_FIRST_PRICE = 4.0
_SELDOM_LEGAL = 0.05
_RISE_IN_A_RUN = 200.0  # If it rises at every stage. Otherwise it falls at the same rate.
_GIVING_UP_FROM = 0.4  # Of a run. Before that, an illegal duty is still drawn towards a legal one.
_BREACHES_A_DUTY_OVER = 3  # A hard plan constraint that is missed by one duty counts as so many breaches.
_BREACHES_A_SPARE_DUTY = 1000  # Enough for any two duties to be joined, however much that breaks.
_WORK_A_MOVE, _WORK_A_STEP = 4e-4, 1e-6  # For drawing it, and for each segment of a duty and track.


def suits(problem: Problem, rows: Rows) -> bool:
    """The moves keep each segment in one duty, and know neither predicates nor a master's variables."""
    has_a_move = bool(rows.demand.any())
    return has_a_move and not (problem.is_covering or problem.predicates or len(rows.variables))


class Annealing:
    def __init__(self, problem: Problem, rows: Rows, budget: Budget) -> None:
        self._problem, self._rows, self._budget = problem, rows, budget
        self._strict = strict_judge(problem)
        before, after = problem.edges
        owned = rows.demand > 0
        between_owned = owned[before] & owned[after]
        self._ground = Ground(
            owned=np.flatnonzero(owned),
            edge_start=np.searchsorted(before[between_owned], np.arange(problem.size + 1)),
            edge_head=after[between_owned],
            limits=np.zeros((0, 0)),
        )

    def __call__(
        self,
        start: Columns,
        temperature: float,
        moves: int,
        seed: int,
        most: float = inf,
        leaving_out: float = inf,
    ) -> Steps[Columns]:
        """Return the best legal plan that it meets; failing that, the legal duties that it ends with.

        It is held to at `most` so many duties, since no small move would save one. At a finite price for
        `leaving_out` a segment, it gives up illegal duties and moves what it can out of them.
        """
        state = self._state_of(start, seed)
        stages = max(_LEAST_STAGES, moves // _MOST_MOVES_A_STAGE)
        rise, price = _RISE_IN_A_RUN ** (1 / stages), _FIRST_PRICE * temperature
        steps_a_move = start.mean_size * (1 + len(self._problem.tables.spec))
        for stage in range(stages):
            ground = self._ground._replace(limits=self._limits(start, price, most))
            judge = lenient(self._strict, price, leaving_out if stage > _GIVING_UP_FROM * stages else inf)
            heat = temperature * _COOLING ** (stage / stages)
            legal_moves = anneal(ground, self._strict, judge, state, heat, moves // stages)
            price *= rise if legal_moves < _SELDOM_LEGAL * moves / stages else 1 / rise
            yield Step(moves // stages * (_WORK_A_MOVE + _WORK_A_STEP * steps_a_move))
            if self._budget.spent:
                break
        return self._as_columns(state.best if state.best_cost[0] < inf else state.now)

    def _limits(self, duties: Columns, price: float, most: float) -> Array:
        """Those of the plan constraints, after the `most` duties that this run is held to."""
        rows = self._rows
        hard = rows.per_unit == inf
        a_duty = np.abs(duties.totals).max(axis=0, initial=0)
        per_unit = np.where(
            hard, _BREACHES_A_DUTY_OVER * price / np.where(a_duty > 0, a_duty, 1), rows.per_unit
        )
        limits = np.array([rows.low, rows.high, per_unit, rows.fixed, hard])
        limits[:, 0] = 0, most, _BREACHES_A_SPARE_DUTY * price, 0, False
        return limits

    def _state_of(self, start: Columns, seed: int) -> Annealed:
        """Each segment that is uncovered begins as a duty of its own."""
        uncovered = np.setdiff1d(self._ground.owned, start.stops)
        paths = [*start, *uncovered[:, None]]
        room = len(paths) + len(paths) // 4 + 5
        longest = int(2 * max(start.sizes.max(initial=1), self._problem.most_steps)) + 10
        now = Duties(np.zeros((room, longest), np.int64), np.zeros(room, np.int64), np.zeros(room, np.int64))
        for duty, path in enumerate(paths):
            now.paths[duty, : len(path)], now.sizes[duty] = path, len(path)
        now.bases[: len(start)] = start.bases
        totals, size = 1 + len(self._problem.totals), self._problem.size
        return Annealed(
            now=now,
            worth=np.zeros(room),
            is_legal=np.ones(room, bool),
            totals=np.zeros((room, totals)),
            plan_totals=np.zeros(totals),
            owner=np.zeros(size, np.int64),
            position=np.zeros(size, np.int64),
            best=Duties(*map(np.zeros_like, now)),
            best_cost=np.array([inf]),
            random=np.random.default_rng(seed).integers(1, 2**63, 1, np.uint64),
        )

    def _as_columns(self, duties: Duties) -> Columns:
        used = np.flatnonzero(duties.sizes[:-2])
        paths = [duties.paths[duty, : duties.sizes[duty]] for duty in used]
        return self._rows.pruned(self._problem.columns(paths, duties.bases[used].tolist()))
