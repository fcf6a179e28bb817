"""The master over given duties as an integer program, in HiGHS."""

from math import inf
from typing import Any

import highspy
import numpy as np

from crewgraph._budget import Budget
from crewgraph.master.rows import Rows
from crewgraph.master.simplex import Simplex
from crewgraph.pricing.columns import Columns

# Presolve stays off, as its probing takes longer than the search. A good plan is given, so heuristics do too.
_OPTIONS = {
    "simplex_iteration_limit": highspy.kHighsIInf,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_max_nodes": 300,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Integer(Simplex):
    """`known` is a complete plan, to start from."""

    def __init__(self, rows: Rows, known: Columns, others: Columns, budget: Budget) -> None:
        super().__init__(rows, known + others.distinct(known), budget)
        highs, artificial = self._highs, np.flatnonzero(self._is_artificial).astype(np.int32)
        highs.changeColsBounds(len(artificial), artificial, *np.zeros((2, len(artificial))))
        duties = len(self._is_artificial) + np.arange(len(self.columns), dtype=np.int32)
        highs.changeColsIntegrality(len(duties), duties, np.ones(len(duties), np.uint8))
        highs.setSolution(len(duties), duties, (np.arange(len(duties)) < len(known)).astype(float))

    def best(self) -> tuple[Columns, float]:
        """The best duties found, and a bound on plans of these columns; minus infinity if cut short."""
        highs = self._highs
        for option, value in (_OPTIONS | {"time_limit": self._budget.left}).items():
            highs.setOptionValue(option, value)
        highs.cbMipInterrupt.subscribe(self._watch)
        highs.run()
        highs.cbMipInterrupt.clear()
        solution, solved = highs.getSolution(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values = np.array(solution.col_value[len(self._is_artificial) :] if solution.value_valid else [])
        bound = self.rows.paid + highs.getInfo().mip_dual_bound if solved else -inf
        return self.columns.take(np.flatnonzero(values > 0.5)), bound

    def _watch(self, event: Any) -> None:
        if self._budget.spent:
            event.interrupt()
