"""The two judges of a duty: one by the rules as they are, and one for whom every hard limit has a price."""

from itertools import pairwise
from math import inf

import numpy as np

from crewgraph.pricing.kernels import rule_arrays as column
from crewgraph.pricing.kernels.rule_arrays import Sums, Tables
from crewgraph.pricing.problem import Problem
from crewgraph.search.heuristics.annealing.worth import ANY_BREACH, Judge


def strict_judge(problem: Problem) -> Judge:
    tables, closing = problem.tables, problem.costs.closing
    count = Sums(np.zeros(problem.size), np.zeros(len(tables.add)), np.ones(len(closing)))
    longest_row = _row_of_longest_pair(tables)
    rows_of_a_pair = closing[longest_row : longest_row + tables.cases * len(tables.sign_on)]
    return Judge(
        tables=tables,
        costs=Sums(*(np.array(part, float) for part in problem.costs)),
        amounts=Sums(*(np.stack(parts, axis=1) for parts in zip(count, *problem.totals, strict=True))),
        price=inf,
        leaving_out=inf,
        stand_in=longest_row + int(rows_of_a_pair.argmin()),
        duration=float((tables.arrival - tables.departure).mean()),
        levels=np.empty((1, len(tables.spec))),
        results=np.zeros(len(tables.program.instructions)),
    )


def _row_of_longest_pair(tables: Tables) -> int:
    """One first segment at a time, as a large part has tens of millions of pairs."""
    longest, row = -inf, 0
    for first, (start, end) in enumerate(pairwise(tables.pair_start)):
        rows = tables.pair_row[start:end]
        legal = np.flatnonzero(rows >= 0)
        spreads = tables.arrival[first + legal] - tables.departure[first]
        if len(legal) and spreads.max() > longest:
            longest, row = spreads.max(), int(rows[legal[spreads.argmax()]])
    return row


def lenient(strict: Judge, price: float, leaving_out: float = inf) -> Judge:
    """The same judge, with each hard limit on a track made soft."""
    spec = strict.tables.spec.copy()
    hard = spec[:, column.FIXED] == inf
    spec[hard, column.FIXED] = ANY_BREACH * price
    spec[hard, column.PER_UNIT] = price / spec[hard, column.SCALE]
    spec[:, column.CEILING] = inf
    return strict._replace(tables=strict.tables._replace(spec=spec), price=price, leaving_out=leaving_out)
