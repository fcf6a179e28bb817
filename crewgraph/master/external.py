"""The restricted master handed to any Pyomo solver. It is declared afresh each round, so it is slow."""

import logging
from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Suffix, value

from crewgraph.errors import SolverError
from crewgraph.master.declaration import declare
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.rules.base import Penalty


def restricted_master(rows: Rows, columns: Columns, ids: Sequence[str]) -> ConcreteModel:
    """The relaxation over these columns as a Pyomo model, in which segment i is called `ids[i]`."""
    penalties = [Penalty(per_unit=float(price)) for price in rows.slack_price]
    limits = dict(
        zip(rows.names, zip(rows.low.tolist(), rows.high.tolist(), penalties, strict=True), strict=True)
    )
    segments = [ids[segment] for segment in np.flatnonzero(rows.demand).tolist()]
    duties = [[ids[segment] for segment in duty] for duty in columns]
    return declare(
        segments, limits, duties, columns.cost, columns.totals, uncovered_price=rows.uncovered_price
    )


def find_solver(name: str) -> Any:
    """Raises SolverError unless Pyomo knows this solver and finds it installed."""
    from pyomo.environ import SolverFactory

    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)  # Pyomo logs a traceback for a solver that it cannot find.
    try:
        solver = SolverFactory(name)
        if not solver.available(exception_flag=False):
            raise SolverError(f"Pyomo finds no solver {name!r}; 'highs' comes with crewgraph")
    finally:
        logger.setLevel(level)
    return solver


class External:
    def __init__(self, rows: Rows, columns: Columns, solver: Any) -> None:
        self.rows, self.columns, self._solver = rows, columns, solver

    def add(self, columns: Columns) -> None:
        self.columns += columns

    def solve(self) -> Solution:
        ids = [str(segment) for segment in range(len(self.rows.demand))]
        m = restricted_master(self.rows, self.columns, ids)
        m.dual = Suffix(direction=Suffix.IMPORT)
        try:
            self._solver.solve(m)
            objective = self.rows.paid + value(m.objective)
        except Exception as error:
            raise SolverError(f"the solver failed on the master: {error}") from error
        if not m.dual:
            raise SolverError("the solver returned no duals, which column generation needs")
        rows = [*(m.cover[name] if name in m.segments else None for name in ids), *m.total.values()]
        duals = np.array([0.0 if row is None else m.dual.get(row, 0.0) for row in rows])
        hard = [name for name, price in zip(self.rows.names, self.rows.per_unit, strict=True) if price == inf]
        slacks = [*m.uncovered.values(), *(side[name] for side in (m.short, m.over) for name in hard)]
        values = np.array([x.value or 0.0 for x in m.x.values()])
        artificial = sum(slack.value or 0.0 for slack in slacks)
        return Solution(self.columns, values, self.rows.admissible(duals), objective, artificial)
