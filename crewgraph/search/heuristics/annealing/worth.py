"""What a duty is worth to the annealing, which lets it break hard rules at a price."""

from math import inf
from typing import NamedTuple

from crewgraph._arrays import TOLERANCE, Array
from crewgraph._jit import compiled
from crewgraph.pricing.kernels.formulas import BAN, COST, FIRST_TOTAL, run
from crewgraph.pricing.kernels.rule_arrays import Sums, Tables, close, extend, look_up

# The sizes of breaches, where 1 is as much as a typical segment adds.
ANY_BREACH = 0.5  # Added to each, so that a tiny one is still worth mending.
_FORBIDDEN_ENDS = 1.5  # Ends that are forbidden tell no size, unless the spread is the cause.


class Judge(NamedTuple):
    tables: Tables
    costs: Sums
    amounts: Sums
    """What a duty adds to the number of duties and to each plan constraint, with a column for each."""
    price: float
    """Of a breach of size 1. If it is infinite, the tables are the true ones."""
    leaving_out: float
    """The price of a segment in a duty that is given up. No duty is worth more than that."""
    stand_in: int
    """The closing row for a duty whose ends are forbidden."""
    duration: float
    """That of a mean segment."""
    levels: Array
    results: Array


@compiled(internal=True)
def worth(judge: Judge, path: Array, size: int, base: int, totals: Array) -> float:
    """The cost of a duty with the price of its breaches; infinite if it takes no edge. It writes `totals`."""
    tables, amounts, levels = judge.tables, judge.amounts, judge.levels
    for total in range(len(totals)):
        totals[total] = amounts.segment[path[0], total] if size else 0.0
    if not size:
        return 0.0
    first, last = path[0], path[size - 1]
    sign_on, sign_off = tables.sign_on[base, first], tables.sign_off[base, last]
    for track in range(len(tables.spec)):
        levels[0, track] = tables.first[first, track]
    cost, case = judge.costs.segment[first], 0
    for step in range(1, size):
        link = look_up(tables.band_start, tables.band, path[step - 1], path[step])
        if link < 0:
            return inf
        case |= tables.marks[link]
        cost += judge.costs.connection[link] + judge.costs.segment[path[step]]
        cost += extend(tables, link, levels, 0, 0, sign_on, sign_off)
        for total in range(len(totals)):
            totals[total] += amounts.connection[link, total] + amounts.segment[path[step], total]

    row = look_up(tables.pair_start, tables.pair_row, first, last)
    row = row + base * tables.cases + case if row >= 0 else -1
    if row < 0 or judge.costs.closing[row] == inf:
        too_long = max(tables.arrival[last] - tables.departure[first] - tables.longest, 0.0)
        cost += judge.price * (ANY_BREACH + too_long / judge.duration if too_long else _FORBIDDEN_ENDS)
        row = judge.stand_in
    cost += judge.costs.closing[row] + close(tables, row, first, last, levels, 0)

    outputs = tables.program.outputs
    run(tables.program, row, levels, 0, tables.last, last, judge.results)
    if outputs[BAN] >= 0 and judge.results[outputs[BAN]] > TOLERANCE:
        cost += judge.price * (
            ANY_BREACH + min(judge.results[outputs[BAN]] / judge.duration, _FORBIDDEN_ENDS)
        )
    if outputs[COST] >= 0:
        cost += judge.results[outputs[COST]]
    for total in range(len(totals)):
        totals[total] += amounts.closing[row, total]
    for output in range(FIRST_TOTAL, len(outputs)):
        if outputs[output] >= 0:
            totals[1 + output - FIRST_TOTAL] += judge.results[outputs[output]]
    if cost <= judge.leaving_out * size:
        return cost
    for total in range(len(totals)):
        totals[total] = 0.0
    return judge.leaving_out * size
