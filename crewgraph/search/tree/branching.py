"""How a fractional solution splits a node in two."""

from collections.abc import Callable
from dataclasses import replace
from math import floor, inf
from typing import NamedTuple

import numpy as np

from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.kernels.rule_arrays import Sums
from crewgraph.pricing.problem import Problem
from crewgraph.pricing.scope import Scope


class Branch(NamedTuple):
    decision: str
    rows: Rows
    scope: Scope
    counted: Sums | None = None
    """What duties add to a total that this branch has appended to the rows."""


Branching = Callable[[Problem, Rows, Scope, Solution, float], list[Branch]]


def default_branching(
    problem: Problem, rows: Rows, scope: Scope, solution: Solution, tolerance: float
) -> list[Branch]:
    """Branch on a fixed penalty, the number of duties, a connection or a base. The likelier child leads."""
    unpaid = np.flatnonzero((rows.fixed > 0) & (rows.excess(solution.totals) > tolerance))
    if len(unpaid):
        return on_penalty(rows, scope, int(unpaid[0]))

    count = solution.totals[0]
    fractional = abs(count - round(count)) > tolerance and rows.low[0] < count < rows.high[0]
    # Where all duties cost the same, rounding the bound up already does this branch's work.
    if fractional and not problem.has_one_price(solution.columns):
        return on_count(rows, scope, count)

    flows = solution.flows(len(scope.banned))
    before, after = problem.edges
    not_forced = (scope.follower[before] < 0) & (scope.leader[after] < 0)
    doubt = np.abs(flows - flows.round()) * not_forced
    if doubt.max(initial=0) > tolerance:
        connection = int(doubt.argmax())
        if problem.shared[before[connection]] and problem.shared[after[connection]]:
            return on_flow(problem, rows, scope, connection, flows[connection])
        return on_connection(problem, rows, scope, connection)

    columns, shares = solution.columns, np.zeros(scope.closed_bases.shape)
    np.add.at(shares, (columns.firsts, columns.bases), solution.values * ~problem.shared[columns.firsts])
    doubt = np.minimum(shares, shares.sum(axis=1, keepdims=True) - shares)
    if doubt.max(initial=0) > tolerance:
        first, base = np.unravel_index(doubt.argmax(), doubt.shape)
        return on_base(problem, rows, scope, int(first), int(base))
    return []


def on_penalty(rows: Rows, scope: Scope, row: int) -> list[Branch]:
    """The relaxation ignores a fixed penalty, so one child makes the limit hard and the other pays it."""
    paying = replace(rows.with_total(row, fixed=0), paid=rows.paid + rows.fixed[row])
    return [
        Branch(f"keep to {rows.names[row]}", rows.with_total(row, fixed=0, per_unit=inf), scope),
        Branch(f"pay for {rows.names[row]}", paying, scope),
    ]


def on_count(rows: Rows, scope: Scope, count: float) -> list[Branch]:
    fewer = floor(count)
    return [
        Branch(f"at least {fewer + 1} duties", rows.with_total(0, low=fewer + 1), scope),
        Branch(f"at most {fewer} duties", rows.with_total(0, high=fewer), scope),
    ]


def on_connection(problem: Problem, rows: Rows, scope: Scope, connection: int) -> list[Branch]:
    """Ryan and Foster's rule, on segments that follow one another: "follow-on" branching."""
    before, after = problem.edges.before[connection], problem.edges.after[connection]
    name = " → ".join(problem.book.steps(problem.members[[before, after]]).id)
    return [
        Branch(f"use {name}", rows, scope.forcing(before, after)),
        Branch(f"avoid {name}", rows, scope.banning(connection)),
    ]


def on_flow(problem: Problem, rows: Rows, scope: Scope, connection: int, flow: float) -> list[Branch]:
    """Between shared segments no connection can be forced, so the number of duties on it is limited."""
    ends = [problem.edges.before[connection], problem.edges.after[connection]]
    name, fewer = "duties on " + " → ".join(problem.book.steps(problem.members[ends]).id), floor(flow)
    takes_it = (np.arange(len(scope.banned)) == connection).astype(float)
    counted = Sums(np.zeros(problem.size), takes_it, np.zeros(len(problem.costs.closing)))
    more = Branch(f"at least {fewer + 1} {name}", rows.with_new_total(name, low=fewer + 1), scope, counted)
    if not fewer:
        return [more, Branch(f"no {name}", rows, scope.banning(connection))]
    return [more, Branch(f"at most {fewer} {name}", rows.with_new_total(name, high=fewer), scope, counted)]


def on_base(problem: Problem, rows: Rows, scope: Scope, first: int, base: int) -> list[Branch]:
    """A duty that begins with this segment is at this base, or is not."""
    segment, depot = problem.book.segments.id[problem.members[first]], problem.book.bases.names[base]
    others = np.delete(np.arange(len(problem.book.bases)), base)
    return [
        Branch(f"begin {segment} only from {depot}", rows, scope.closing(first, others)),
        Branch(f"do not begin {segment} from {depot}", rows, scope.closing(first, base)),
    ]
