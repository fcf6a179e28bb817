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
    "parallel": "off",
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_max_nodes": 300,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Integer(Simplex):
    """Only plans that cost less than `cutoff` are of interest."""

    def __init__(self, rows: Rows, columns: Columns, cutoff: float, budget: Budget) -> None:
        super().__init__(rows, columns, budget)
        # HiGHS takes no cutoff, so it starts from a column that stands for a whole plan at that cost.
        amounts = np.concatenate([rows.demand, np.clip(0, rows.low, rows.high)])
        self._append(np.array([cutoff - rows.paid]), np.zeros(1), np.arange(len(amounts)), amounts)
        highs, artificial = self._highs, np.flatnonzero(self._is_artificial).astype(np.int32)
        highs.changeColsBounds(len(artificial), artificial, *np.zeros((2, len(artificial))))
        whole = len(self._is_artificial) + np.arange(len(columns) + 1, dtype=np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        highs.setSolution(len(whole), whole, np.append(np.zeros(len(columns)), 1))
        self._cutoff = cutoff

    def best(self) -> tuple[Columns, float]:
        """The best duties, perhaps none, and a bound on plans of these columns: -inf if cut short."""
        highs = self._highs
        for option, value in (_OPTIONS | {"time_limit": self._budget.left}).items():
            highs.setOptionValue(option, value)
        highs.cbMipInterrupt.subscribe(self._watch)
        highs.run()
        highs.cbMipInterrupt.clear()
        solution, solved = highs.getSolution(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values = np.array(solution.col_value[len(self._is_artificial) : -1] if solution.value_valid else [])
        duties = self.columns.take(np.flatnonzero(values > 0.5))
        bound = self.rows.paid + highs.getInfo().mip_dual_bound if len(duties) else self._cutoff
        return duties, min(bound, self._cutoff) if solved and solution.value_valid else -inf

    def _watch(self, event: Any) -> None:
        if self._budget.spent:
            event.interrupt()
