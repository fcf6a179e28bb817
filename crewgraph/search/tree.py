"""Branch-and-price: columns are generated at every node of the tree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.pricer import Pricer
from crewgraph.pricing.scope import Scope
from crewgraph.search.branching import Branch, Branching, default_branching
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.relaxation import Relaxation, Relaxed, Step, Steps, round_work, without_artificials

Outcome = Literal["branched", "integral", "pruned", "infeasible", "undecided", "postponed"]


@dataclass(frozen=True)
class Node:
    number: int
    parent: int | None
    depth: int
    decision: str
    rows: Rows
    scope: Scope
    bound: float
    start: Solution
    whole: bool = True
    """True while no branch above has decided a connection."""


class Visit(NamedTuple):
    node: Node
    outcome: Outcome
    relaxed: Relaxed | None = None
    children: Sequence[Node] = ()


class Tree:
    """Each node tries the `relaxations` in turn, until one prunes it or gives something to branch on."""

    def __init__(
        self,
        pricer: Pricer,
        start: Solution,
        incumbent: Incumbent,
        relaxations: Sequence[Relaxation],
        *,
        branching: Branching = default_branching,
        depth_first: bool = False,
        fixing: bool = True,
    ) -> None:
        self.pricer, self.incumbent, self.relaxations = pricer, incumbent, relaxations
        self._branching, self._depth_first, self._fixing = branching, depth_first, fixing
        self._numbers = count()
        self._open: list[tuple[tuple[float, ...], Node]] = []
        self._undecided = self._in_hand = inf
        self._push(
            Node(next(self._numbers), None, 0, "root", incumbent.rows, pricer.problem.whole, -inf, start)
        )

    def __len__(self) -> int:
        return len(self._open)

    @property
    def bound(self) -> float:
        """No complete plan costs less. Infinite if there is none."""
        waiting = self._open if self._depth_first else self._open[:1]
        bound = min(self._undecided, self._in_hand, *(node.bound for _, node in waiting))
        if bound >= self.incumbent.cutoff:
            return self.incumbent.score.cost if self.incumbent.score.complete else inf
        return self.incumbent.round_up(bound)

    def visit(self) -> Steps[Visit]:
        """Solve the most promising open node."""
        _, node = heappop(self._open)
        if node.bound >= self.incumbent.cutoff:
            return Visit(node, "pruned")
        self._in_hand = node.bound
        visit = yield from self._solve(node)
        for child in visit.children:
            self._push(child)
        self._in_hand = inf
        return visit

    def _solve(self, node: Node) -> Steps[Visit]:
        pricer, incumbent = self.pricer.within(node.scope), self.incumbent
        rows, start, bound = node.rows, node.start.within(node.scope), node.bound
        for relax in self.relaxations:
            relaxed = yield from without_artificials(relax, pricer, rows, start, incumbent.cutoff)
            rows, start, bound = relaxed.rows, relaxed.solution, max(bound, relaxed.bound)
            whole = start.rounded()
            if (integral := incumbent.rows.score(whole).complete) or not incumbent.score.complete:
                incumbent.offer(whole)
            if bound >= incumbent.cutoff:
                solved = (
                    integral and start.values.max() > 1 - relax.tolerance and start.is_whole(relax.tolerance)
                )
                return Visit(
                    node, "infeasible" if bound == inf else "integral" if solved else "pruned", relaxed
                )
            if not relaxed.converged:
                return Visit(node, "postponed", relaxed, [replace(node, bound=bound, start=start)])
            if branches := self._branching(pricer.problem, rows, node.scope, start, relax.tolerance):
                yield Step(round_work(pricer))
                return Visit(
                    node, "branched", relaxed, self._children(node, branches, pricer, relaxed, bound)
                )
        self._undecided = min(self._undecided, bound)
        return Visit(node, "undecided", relaxed)

    def _children(
        self, node: Node, branches: list[Branch], pricer: Pricer, relaxed: Relaxed, bound: float
    ) -> list[Node]:
        useless, start = self._useless_connections(pricer, relaxed), relaxed.solution.trimmed()
        children = []
        for decision, rows, scope in branches:
            whole = node.whole and scope is node.scope
            scope = scope._replace(banned=scope.banned | useless)
            children.append(
                Node(
                    next(self._numbers),
                    node.number,
                    node.depth + 1,
                    decision,
                    rows,
                    scope,
                    bound,
                    start,
                    whole,
                )
            )
        return children

    def _useless_connections(self, pricer: Pricer, relaxed: Relaxed) -> np.ndarray | bool:
        """Reduced-cost fixing: the connections that would lift any plan of this node to the cutoff."""
        proof = relaxed.proof
        if not self._fixing or proof is None or proof.least is None or self.incumbent.cutoff == inf:
            return False
        duals = proof.solution.duals
        floor = relaxed.rows.dual_value(duals) + np.minimum(proof.least, 0).sum()
        return floor + pricer.connection_bounds(duals) >= self.incumbent.cutoff

    def _push(self, node: Node) -> None:
        first = 0 if self._depth_first else self.incumbent.round_up(node.bound)
        heappush(self._open, ((first, not node.whole or self._depth_first, -node.depth, node.number), node))
