"""A baseline for the bus rules: one compact CP-SAT model, with a variable for each connection.

Duties have no numbers in it, so it has no symmetry. It imports nothing of crewgraph, whose HiGHS
cannot share a process with that of OR-Tools.
"""

from itertools import permutations
from math import ceil
from time import perf_counter
from typing import Any

from ortools.sat.python import cp_model

MINUTE = 60
LEAST_GAP, REST = 2 * MINUTE, 30 * MINUTE
MOST_DRIVING, MOST_SPELL = 540 * MINUTE, 240 * MINUTE
SHORTEST, LONGEST = (390 - 25) * MINUTE, (720 - 25) * MINUTE  # Spreads: working time less the allowances.
WORKERS = 8  # Fewer would leave parts of CP-SAT's portfolio out, even on a machine with few cores.


def _model(trips: list[tuple[int, int]]) -> tuple[cp_model.CpModel, list[Any], dict[tuple[int, int], Any]]:
    model, lengths = cp_model.CpModel(), [end - start for start, end in trips]
    first, last = ([model.new_bool_var("") for _ in trips] for _ in range(2))
    starts = sorted({start for start, _ in trips})
    sign_on = [
        model.new_int_var_from_domain(
            cp_model.Domain.from_values([time for time in starts if end - LONGEST <= time <= start]), ""
        )
        for start, end in trips
    ]
    driven = [model.new_int_var(length, MOST_DRIVING, "") for length in lengths]
    spell = [model.new_int_var(length, MOST_SPELL, "") for length in lengths]
    for i, (start, end) in enumerate(trips):
        model.add(sign_on[i] == start).only_enforce_if(first[i])
        model.add(sign_on[i] <= end - SHORTEST).only_enforce_if(last[i])
    follows = {}
    for i, j in permutations(range(len(trips)), 2):
        gap = trips[j][0] - trips[i][1]
        if gap >= LEAST_GAP and trips[j][1] - trips[i][0] <= LONGEST:
            follows[i, j] = used = model.new_bool_var("")
            model.add(sign_on[j] == sign_on[i]).only_enforce_if(used)
            model.add(driven[j] >= driven[i] + lengths[j]).only_enforce_if(used)
            if gap < REST:
                model.add(spell[j] >= spell[i] + lengths[j]).only_enforce_if(used)
    arcs = [(i + 1, j + 1, used) for (i, j), used in follows.items()]
    arcs += [arc for i in range(len(trips)) for arc in ((0, i + 1, first[i]), (i + 1, 0, last[i]))]
    model.add_multiple_circuit(arcs)
    at_once = max(sum(start <= time < end + LEAST_GAP for start, end in trips) for time in starts)
    model.add(sum(first) >= max(at_once, ceil(sum(lengths) / MOST_DRIVING)))
    model.minimize(sum(first))
    return model, first, follows


def measure(trips: list[tuple[int, int]], time_limit: float, seed: int) -> dict[str, Any]:
    """Solve for trips given as departure and arrival. The plan lists each duty's trips by position."""
    began = perf_counter()
    model, first, follows = _model(trips)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers, solver.parameters.random_seed = WORKERS, seed
    status, plan = solver.solve(model), []
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        follower = dict(pair for pair, used in follows.items() if solver.value(used))
        plan = [[trip] for trip, begins in enumerate(first) if solver.value(begins)]
        for duty in plan:
            while duty[-1] in follower:
                duty.append(follower[duty[-1]])
    return {
        "status": "no plan" if status == cp_model.UNKNOWN else solver.status_name(status).lower(),
        "bound": solver.best_objective_bound,
        "seconds": perf_counter() - began,
        "plan": plan,
    }
