"""The default method: the root relaxation, a rounding of it, and then improvement beside branch-and-price."""

from copy import copy
from dataclasses import replace
from functools import partial
from itertools import count
from math import inf
from typing import Any

import numpy as np

from crewgraph.master.external import External
from crewgraph.master.simplex import Simplex
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.neighbourhood import replan_some
from crewgraph.search.part import Part
from crewgraph.search.relaxation import Approximate, Exact, Relaxation, Relaxed, Step, Steps
from crewgraph.search.rounding import Rounding
from crewgraph.search.schedule import Schedule, Worker
from crewgraph.search.shift_branching import shift_branching
from crewgraph.search.tree import Tree, Visit

_MOST_SIMPLEX_ROWS = 1500


def default_method(schedule: Schedule, seed: int, solver: Any = None) -> None:
    searches = [_Search(part, seed, solver) for part in schedule.parts]
    budget = schedule.budget
    with budget.share(0.6):
        until = budget.after(0.6)
        schedule.run("root", [Worker(s.part, s.root(until, schedule.gap)) for s in searches])
    until = budget.after(0.6)
    schedule.run("dive", [Worker(s.part, s.first_rounding(until)) for s in searches])
    schedule.run("improve", [worker for s in searches for worker in s.workers()])


class _Search:
    def __init__(self, part: Part, seed: int, solver: Any) -> None:
        self.part, self._seeds = part, np.random.SeedSequence(seed)
        self._quick = Approximate(part.unit, accuracy=3e-4, patience=6, seed=seed)
        exact = Exact(partial(Simplex, budget=part.budget))
        relaxations: list[Relaxation] = [self._quick, exact][: 1 + (part.problem.size <= _MOST_SIMPLEX_ROWS)]
        if solver is not None:
            relaxations = [Exact(partial(External, solver=solver))]
        start = part.first_solution()
        self.tree = Tree(part.pricer, start, part.incumbent, relaxations, branching=shift_branching)
        self.guide = self.root_guide = Relaxed(part.pricer, part.rows, start, -inf)
        """The relaxation that roundings start from."""
        self._rounding = Rounding(part.unit, 40, seed)

    def root(self, until: float, gap: float) -> Steps[None]:
        usual, accuracy = self.tree.relaxations, float(np.clip(gap / 5, 5e-5, 1e-3))
        thorough = replace(self._quick, accuracy=accuracy, patience=20, until=until)
        self.tree.relaxations = [thorough if relax is self._quick else relax for relax in usual]
        self._note((yield from self.tree.visit()))
        self.tree.relaxations = usual

    def first_rounding(self, until: float) -> Steps[None]:
        rounding = replace(self._rounding, until=until)
        self.part.incumbent.offer((yield from rounding(*self.guide[:3])))

    def workers(self) -> list[Worker]:
        """Each has its own copy of the incumbent, so that what it does never depends on another's timing."""
        part, randoms = self.part, map(np.random.default_rng, self._seeds.spawn(3))
        self.tree.incumbent = copy(part.incumbent)
        workers = [Worker(part, self._branch(), self.tree.incumbent)]
        for improve, random in zip(
            (self._round_again, self._replan, self._round_again), randoms, strict=True
        ):
            own = copy(part.incumbent)
            workers.append(Worker(part, improve(own, random), own))
        return workers

    def _branch(self) -> Steps[None]:
        while len(self.tree):
            self._note((yield from self.tree.visit()))
            yield Step(0.1)
        self.part.exhausted = True

    def _note(self, visit: Visit) -> None:
        self.part.bound = max(self.part.bound, self.tree.bound)
        if visit.relaxed is not None and visit.node.parent is None:
            self.root_guide = self.guide = visit.relaxed
            self.part.pool = visit.relaxed.solution.columns
        elif visit.outcome == "branched":
            self.part.after_turn.append(partial(setattr, self, "guide", visit.relaxed))

    def _round_again(self, incumbent: Incumbent, random: np.random.Generator) -> Steps[None]:
        for run in count():
            rounding = replace(self._rounding, rounds=int(80 * 1.1**run), seed=int(random.integers(2**32)), first_reward=0.03)
            incumbent.offer((yield from rounding(*self.guide[:3])))
            yield Step(1)

    def _replan(self, incumbent: Incumbent, random: np.random.Generator) -> Steps[None]:
        while True:
            rounding = replace(self._rounding, rounds=40, seed=int(random.integers(2**32)), first_reward=0.02)
            segments = int(min(self.part.problem.size, 1000) * random.uniform(0.25, 0.6))
            yield from replan_some(self.part.pricer, self.root_guide, incumbent, rounding, segments)
            yield Step(1)
