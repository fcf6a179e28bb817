"""The default method: the root relaxation, a rounding of it, and then improvement beside branch-and-price."""

from copy import copy
from functools import partial
from math import inf
from typing import Any

import numpy as np

from crewgraph.master.external import External
from crewgraph.master.simplex import Simplex
from crewgraph.search.generation.relaxation import (
    ROUGH_ACCURACY,
    Approximate,
    Exact,
    Polished,
    Relaxation,
    Relaxed,
)
from crewgraph.search.heuristics.annealing.runs import suits
from crewgraph.search.heuristics.improvers import Improver
from crewgraph.search.heuristics.neighbourhood import USUAL_SIZE
from crewgraph.search.heuristics.rounding import Rounding
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.schedule import Schedule, Worker
from crewgraph.search.scheduling.work_units import NODE_WORK, Step, Steps
from crewgraph.search.tree.branch_and_price import Tree
from crewgraph.search.tree.shift_branching import shift_branching
from crewgraph.search.tree.shortlist import NodeShortlists, cover_most, shortlisting

# Shares of the time left, which matter only under a tight limit. They put a complete plan before a bound.
_ROOT_TIME = 0.5
_ROOT_TIME_BEFORE_PROOF = 0.7  # Of the root's own. The rest is for the exact pricing that gives its bound.
_FIRST_ROUNDING_TIME = 0.55  # The rest is for its dive, and for mending what that leaves.

# How sharply relaxations are solved, as a share of their value. A sharper bound takes more rounds.
_GAP_OVER_ACCURACY = 5  # The root's vagueness may use up a fifth of the gap that was asked for,
_SHARPEST_ROOT = 5e-5  # though no root is sharper than this.
_SLOW_ROOT = 600  # After this much work a root is left rough, as its plans will hardly come so near to it.
_NODE_ACCURACY, _NODE_PATIENCE = 2e-4, 6  # In the tree, more nodes are worth more than sharper ones.
_MOST_SIMPLEX_ROWS = 1500  # In a larger part, one exact solve would hold up all the other searches.
_FIRST_FIRM_FLOW = 0.85  # After a slow root, the first rounding saves time by fixing connections with more.

# Shares of the work. While no better plan turns up, the searches for the bound get up to so many times
# theirs.
_TREE_FAVOUR, _SHORTLIST_FAVOUR = 4, 2
_LEAST_TREE_SHARE = 0.1  # So that a longer limit raises the bound on a large part too.
_SHARE_BESIDE_A_HELPER = 0.25  # A search that fails to meet a limit makes room for one that goes round it.
_SHARE_BESIDE_ANNEALING = 0.25  # Where duties are long, re-planning mostly just mends what annealing leaves.

# Sizes of parts, in segments.
_FULL_TREE_SIZE = 500  # The larger a part, the less a tree can do. Above this its share falls as the square.
_ROOM_FOR_A_DUTY = 2 * USUAL_SIZE  # Only in a part so large can a neighbourhood often save a whole duty.
# With more segments than this in a duty, rounding is slow and ends poorly, so annealing takes its place.
_LONG_DUTY = 22
_ROUNDS_BEFORE_ANNEALING = 25  # It needs only the rough number of duties. The tree then finishes the root.


def default_method(schedule: Schedule, seed: int, solver: Any = None) -> None:
    """Run the three phases, each on all the parts side by side. The plans are left in their incumbents."""
    searches = [_Search(part, seed, solver) for part in schedule.parts]
    # Pricing cannot see inside a predicate, which weakens the bound. So the part is searched without, too.
    searches += [
        _Search(part.without_predicates(), seed, solver, bounds=part)
        for part in schedule.parts
        if part.problem.predicates
    ]
    budget = schedule.budget
    schedule.report()

    _root_and_dive(schedule, searches)
    for search in searches:
        search.pass_on_bound()
    workers = [worker for search in searches for worker in search.workers()]

    for part in schedule.parts:
        looser = None if part.incumbent.score.complete or budget.spent else part.without_count_limits()
        if looser is not None:
            helper = _Search(looser, seed, solver)
            _root_and_dive(schedule, [helper])
            for worker in workers:
                worker.share *= _SHARE_BESIDE_A_HELPER
            workers += helper.helping(part)
    schedule.run("improve", workers)


def _root_and_dive(schedule: Schedule, searches: list["_Search"]) -> None:
    budget = schedule.budget
    with budget.share(_ROOT_TIME):
        until = budget.after(_ROOT_TIME_BEFORE_PROOF)
        schedule.run("root", [Worker(search.part, search.root(until, schedule.gap)) for search in searches])
    until = budget.after(_FIRST_ROUNDING_TIME)
    schedule.run("dive", [Worker(search.part, search.first_rounding(until)) for search in searches])


class _Search:
    """The searches on one part. If that only relaxes another, it `bounds` that one."""

    def __init__(self, part: Part, seed: int, solver: Any, bounds: Part | None = None) -> None:
        self.part = part
        self._bounded = bounds
        self._seed = seed
        self._solver = solver
        self._anneals_best = part.incumbent.duties.mean_size > _LONG_DUTY and suits(part.problem, part.rows)
        start = part.first_solution()
        self._tree = Tree(
            part.pricer, start, part.incumbent, [], branching=shift_branching, settle=NodeShortlists()
        )
        self._root = Relaxed(part.pricer, part.rows, start, -inf)
        self._latest_node = self._root
        """The node that the tree branched on last."""
        self._published_node = self._root
        """The same as of the last turn's end, which is all that other workers may know."""
        self._shortlist_bounds: list[float] = []

    def root(self, until: float, gap: float) -> Steps[None]:
        """Solve the tree's first node."""
        accuracy = float(np.clip(gap / _GAP_OVER_ACCURACY, _SHARPEST_ROOT, ROUGH_ACCURACY))
        rounds = _ROUNDS_BEFORE_ANNEALING if self._anneals_best else inf
        self._tree.relaxations = self._relaxations(
            accuracy=accuracy, until=until, most_rounds=rounds, rough_after=_SLOW_ROOT
        )
        visit = yield from self._tree.visit()
        if visit.relaxed is not None:
            self._root = self._latest_node = self._published_node = visit.relaxed
            self.part.pool = visit.relaxed.solution.columns
        self.part.prove(self._tree.bound)

    def first_rounding(self, until: float) -> Steps[None]:
        if self._anneals_best:
            return
        firm_above = _FIRST_FIRM_FLOW if self._root.is_rough else inf
        rounding = Rounding(self.part.unit, self._seed, firm_above=firm_above, until=until)
        duties = yield from rounding(self._root.pricer, self._root.rows, self._root.solution)
        self.part.incumbent.offer(duties)

    def workers(self) -> list[Worker]:
        """Each has its own copy of the incumbent, so that what it does never depends on another's timing."""
        return [self._tree_worker(), self._shortlist_worker(), *self._improving_workers()]

    def helping(self, part: Part) -> list[Worker]:
        """Workers that offer a part their best plan, less any duties too many, until it is complete."""

        def hand_over() -> None:
            part.incumbent.offer(part.problem.recosted(self.part.incumbent.duties))
            self.part.is_wanted = not part.incumbent.score.complete
            self.part.exhausted = part.exhausted

        hand_over()
        workers = self._improving_workers()
        workers[0].after_turn = hand_over
        return workers

    def _improving_workers(self) -> list[Worker]:
        part = self.part
        neighbourhoods_too_small = part.coarse and part.problem.size < _ROOM_FOR_A_DUTY
        kinds = ["round", "round" if neighbourhoods_too_small else "replan", "replan"]
        if self._anneals_best:
            kinds = ["anneal", "anneal", "replan"]
        elif suits(part.problem, part.rows):
            kinds.append("anneal")
        seeds = np.random.SeedSequence(self._seed).spawn(len(kinds))
        return list(map(self._improving_worker, kinds, seeds))

    def _tree_worker(self) -> Worker:
        self._tree.incumbent = copy(self.part.incumbent)
        self._tree.relaxations = self._relaxations(accuracy=_NODE_ACCURACY, patience=_NODE_PATIENCE)
        share = 1.0
        if self._root.converged:  # Otherwise the tree has still to finish the root.
            share = float(np.clip((_FULL_TREE_SIZE / self.part.problem.size) ** 2, _LEAST_TREE_SHARE, 1))
        return Worker(
            self.part,
            self._branch(),
            self._tree.incumbent,
            share,
            favour=1 if self.part.coarse else _TREE_FAVOUR,  # A bound seldom climbs a whole duty.
            after_turn=self._publish,
        )

    def _shortlist_worker(self) -> Worker:
        incumbent = copy(self.part.incumbent)
        return Worker(
            self.part,
            shortlisting(
                self._root,
                Approximate(self.part.unit, _SHARPEST_ROOT, seed=self._seed),
                incumbent,
                self._shortlist_bounds.append,
            ),
            incumbent,
            favour=_SHORTLIST_FAVOUR,
        )

    def _improving_worker(self, kind: str, seed: np.random.SeedSequence) -> Worker:
        incumbent = copy(self.part.incumbent)
        improver = Improver(self.part, self._root, incumbent, np.random.default_rng(seed))
        if kind == "round":
            return Worker(self.part, improver.round_again(lambda: self._published_node), incumbent)
        if kind == "replan":
            share = _SHARE_BESIDE_ANNEALING if self._anneals_best else 1.0
            return Worker(self.part, improver.replan(), incumbent, share)
        return Worker(self.part, improver.anneal(is_main=self._anneals_best), incumbent)

    def _relaxations(self, **stopping: Any) -> list[Relaxation]:
        """What each node tries in turn. `stopping` holds settings of `Approximate`."""
        quick = Approximate(self.part.unit, seed=self._seed, **stopping)
        if self._solver is not None:
            return [Polished(quick, Exact(partial(External, solver=self._solver)))]
        if self.part.problem.size > _MOST_SIMPLEX_ROWS:
            return [quick, quick]  # A whole solution lowers the cutoff, which a second go can then reach.
        return [quick, Exact(partial(Simplex, budget=self.part.budget))]

    def _branch(self) -> Steps[None]:
        while len(self._tree):
            visit = yield from self._tree.visit()
            if visit.relaxed is not None and visit.outcome == "branched":
                self._latest_node = visit.relaxed
            yield Step(NODE_WORK)
        if self._tree.bound == inf:
            cover_most(self.part.pricer, self._tree.incumbent)

    def _publish(self) -> None:
        """Between turns, make known what the tree and the shortlists have found."""
        self._published_node = self._latest_node
        self.part.prove(max([self._tree.bound, *self._shortlist_bounds]))
        self.part.exhausted = self._tree.finished
        self.pass_on_bound()

    def pass_on_bound(self) -> None:
        if self._bounded is not None:
            self._bounded.prove(self.part.proved)
