"""The solver's own column generation loop, watched round by round."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from crewgraph._arrays import Array
from crewgraph.learn.case import Case, Rules, Timetable, require_count
from crewgraph.learn.own_pricer import OwnPricer, checked_duties
from crewgraph.learn.reference import Reference, Search
from crewgraph.learn.round import Round
from crewgraph.master.engine import Solution
from crewgraph.master.rows import Rows
from crewgraph.master.simplex import Simplex
from crewgraph.plan.duty_input import Duties, duties_by_name
from crewgraph.pricing.columns import Columns
from crewgraph.search.generation.artificials import without_artificials
from crewgraph.search.generation.entering import Entering
from crewgraph.search.generation.relaxation import Exact
from crewgraph.search.scheduling.work_units import Result, Step, Steps, relayed

PER_ROUND = 3


def rounds(
    segments: Timetable = None,
    model: Rules = None,
    *,
    pricer: OwnPricer | None = None,
    per_round: int = PER_ROUND,
    start: Duties = (),
) -> Iterator[Round]:
    """Solve the master's relaxation by column generation from the artificial columns, a round at a time.

    Parameters
    ----------
    segments, model
        As for `solve`. With no segments, the bundled `example`.
    pricer
        Your own, as `pricer(graph, duals)`. It gets what a round has under those names, and returns
        duties, each a list of segment ids. Those of negative reduced cost may enter.
    per_round
        The most duties that enter at once. The reference offers the best from each first segment.
    start
        Duties to put in the first master, in any form that `check` takes. Illegal ones are left out.

    Raises
    ------
    Mistake
        If your pricer returns an illegal duty, or finds no improving duty while there is one.

    Examples
    --------
    >>> *_, last = rounds()
    >>> last.entering.empty and last.bound == last.objective
    True
    """
    watch = Watch(Case(segments, model), per_round, pricer)
    case = watch.case
    given = [np.sort(duty) for duty in case.numbers(duties_by_name(start).values()) if len(duty)]
    first = replace(watch.start, columns=case.problem.columns(given).distinct())
    return watch.rounds_of(without_artificials(watch.relaxation, watch.reference, case.rows, first, inf))


class Watch:
    """Gives the solver its engine and its pricing, and so sees what each round was made of."""

    _rows: Rows
    _search: Search

    def __init__(self, case: Case, per_round: int = PER_ROUND, own: OwnPricer | None = None) -> None:
        require_count("per_round", per_round)
        self.case, self._per_round, self._own = case, per_round, own
        self.reference = Reference(case)
        self.relaxation = Exact(self._engine, self._pricing)
        self.start = Solution(case.problem.columns([]), np.zeros(0), case.no_duals, inf, 0.0)
        self.seen: list[Round] = []

    def rounds_of(self, steps: Steps[Result]) -> Generator[Round, None, Result]:
        return relayed(steps, self._see)

    def _see(self, step: Step) -> Round | None:
        if step.round is None:
            return None
        self.seen.append(Round(len(self.seen) + 1, self.case, self._rows, step.round, self._search))
        return self.seen[-1]

    def _engine(self, rows: Rows, columns: Columns) -> Simplex:
        self._rows = rows
        return Simplex(rows, columns, self.reference.budget)

    def _pricing(self, reference: Any) -> partial[Entering]:
        return partial(self._price, reference)

    def _price(self, reference: Reference, duals: Array, known: Columns) -> Entering:
        self._search = search = reference.search(duals)
        duties = [duty.path for duty in search.improving]
        # Whether any plan exists is asked with no costs, which a student's pricer does not expect.
        if self._own is not None and reference.problem.weighs_costs:
            duties = checked_duties(self._own, self.case, self._rows, duals, search)
        fresh = reference.problem.columns(self.case.numbers(duties)).distinct(known)
        return Entering(fresh.take(np.arange(len(fresh))[: self._per_round]), search.least)
