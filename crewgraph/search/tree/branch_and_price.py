"""Branch-and-price: columns are generated at every node of the tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.pricing.pricer import Pricer
from crewgraph.pricing.scope import Scope
from crewgraph.search.generation.artificials import without_artificials
from crewgraph.search.generation.relaxation import Relaxation, Relaxed
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.scheduling.work_units import Step, Steps, relayed, round_work
from crewgraph.search.tree.branching import Branch, Branching, default_branching

Outcome = Literal["branched", "integral", "pruned", "infeasible", "undecided", "postponed"]
# In a larger tree, nodes start from an ancestor's solution, so that memory stays bounded.
_MOST_STARTS = 4000
_BRANCHING_ROUNDS = 3  # The work of branching and of reduced-cost fixing, in rounds of column generation.


@dataclass(frozen=True)
class Node:
    """The plans that keep to some decisions: those on totals are in `rows`, and the rest in `scope`."""

    number: int
    parent: int | None
    depth: int
    decision: str
    rows: Rows
    scope: Scope
    bound: float
    start: Solution
    pricer: Pricer
    """It knows the totals that branches above have added to the rows."""


class Visit(NamedTuple):
    """What became of a node: "undecided" if nothing prunes or splits it, "postponed" if time ran out."""

    node: Node
    outcome: Outcome
    relaxed: Relaxed | None = None
    children: Sequence[Node] = ()


class Tree:
    """Each node tries the `relaxations` in turn, until one prunes it or gives something to branch on.

    Before it branches, `settle` may offer a plan and return a better bound. `fixing` is reduced-cost fixing.
    The node with the least bound goes first, unless the search is `depth_first`.
    """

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
        settle: Callable[[Relaxed, Incumbent], Steps[float]] | None = None,
    ) -> None:
        self.incumbent = incumbent
        self.relaxations = relaxations
        self._branching = branching
        self._depth_first = depth_first
        self._fixing = fixing
        self._settle = settle
        self._numbers = count()
        self._open: list[tuple[tuple[float, ...], Node]] = []
        """A heap of the nodes that wait, each after its priority."""
        self._in_hand = inf
        """The bound of the node that is being solved."""
        self._undecided = inf
        """The least bound of the nodes that were left undecided."""
        root = Node(
            number=next(self._numbers),
            parent=None,
            depth=0,
            decision="root",
            rows=incumbent.rows,
            scope=pricer.problem.whole,
            bound=-inf,
            start=start,
            pricer=pricer,
        )
        self._push(root)

    def __len__(self) -> int:
        return len(self._open)

    @property
    def finished(self) -> bool:
        return not self._open and self._in_hand == inf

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
        visit = yield from relayed(self._solve(node), self._note_bound)
        for child in visit.children:
            self._push(child)
        self._in_hand = inf
        return visit

    def _note_bound(self, step: Step) -> Step:
        """One node can take minutes, so what its rounds prove counts at once."""
        if step.round is not None:
            self._in_hand = max(self._in_hand, step.round.bound)
        return step

    def _solve(self, node: Node) -> Steps[Visit]:
        incumbent = self.incumbent
        pricer = node.pricer.within(node.scope)
        rows, bound = node.rows, node.bound
        solution = node.start.within(node.scope).with_totals_of(pricer.problem)
        for relax in self.relaxations:
            relaxed = yield from without_artificials(relax, pricer, rows, solution, incumbent.cutoff)
            rows, solution = relaxed.rows, relaxed.solution
            bound = max(bound, relaxed.bound)
            whole = solution.rounded(rows.shared)
            incumbent.offer(whole)
            if bound == inf:
                return Visit(node, "infeasible", relaxed)
            if bound >= incumbent.cutoff:
                integral = rows.score(whole).complete and solution.is_whole(relax.tolerance)
                return Visit(node, "integral" if integral else "pruned", relaxed)
            if not relaxed.converged:
                return Visit(node, "postponed", relaxed, [replace(node, bound=bound, start=solution)])
            if self._settle is not None:
                bound = max(bound, (yield from self._settle(relaxed, incumbent)))
            if bound >= incumbent.cutoff:
                return Visit(node, "pruned", relaxed)
            branches = self._branching(pricer.problem, rows, node.scope, solution, relax.tolerance)
            if branches:
                yield Step(_BRANCHING_ROUNDS * round_work(pricer))
                return Visit(node, "branched", relaxed, self._children(node, relaxed, bound, branches))
        self._undecided = min(self._undecided, bound)
        return Visit(node, "undecided", relaxed)

    def _children(self, node: Node, relaxed: Relaxed, bound: float, branches: list[Branch]) -> list[Node]:
        start = relaxed.solution.trimmed() if len(self) < _MOST_STARTS else node.start
        useless = self._useless_connections(relaxed)
        return [
            Node(
                number=next(self._numbers),
                parent=node.number,
                depth=node.depth + 1,
                decision=branch.decision,
                rows=branch.rows,
                scope=branch.scope.banning(useless),
                bound=bound,
                start=start,
                pricer=node.pricer if branch.counted is None else node.pricer.counting(branch.counted),
            )
            for branch in branches
        ]

    def _useless_connections(self, relaxed: Relaxed) -> Array:
        """Reduced-cost fixing: the connections that would lift any plan of this node to the cutoff."""
        room = self.incumbent.cutoff - relaxed.floor  # With room for a whole duty, next to none would.
        if not self._fixing or relaxed.proof is None or room > relaxed.pricer.problem.dearest_term:
            return np.zeros(0, int)
        return np.flatnonzero(relaxed.pricer.connection_bounds(relaxed.proof.solution.duals) >= room)

    def _push(self, node: Node) -> None:
        bound = 0 if self._depth_first else self.incumbent.round_up(node.bound)
        priority = (bound, -node.depth, node.number)
        heappush(self._open, (priority, node))
