"""Runs the compiled labelling algorithm from every anchor, on all threads."""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from crewgraph._arrays import Array
from crewgraph._budget import Budget
from crewgraph.pricing.columns import Columns, starts_of
from crewgraph.pricing.kernels import rule_arrays as column
from crewgraph.pricing.kernels.anchors import Firsts, Request, price_by_first, price_by_last
from crewgraph.pricing.kernels.best_first import Effort, Found, Labels
from crewgraph.pricing.kernels.completion import (
    CASE_ROWS,
    UNREACHABLE,
    Views,
    Weights,
    bound_connections,
    weigh_arcs,
)
from crewgraph.pricing.kernels.rule_arrays import Sums
from crewgraph.pricing.kernels.tolls import ENDING_ROWS, MOST_TOLLS, TANGENT_ROWS, Tolls
from crewgraph.pricing.kernels.vector_minimum import LANES, empty_rows
from crewgraph.pricing.problem import Problem, free_states
from crewgraph.pricing.scope import Scope, narrow
from crewgraph.pricing.tabulation.states import States

EXACT = Effort()
_NEGATIVE = -1e-6  # A reduced cost above this is a master's rounding error.
_USUAL_STEPS = 20  # A beam's labels are meant for duties of up to so many segments. Longer ones get more.
# Room for one thread. A search that runs out of it stops there, with the bound that it has reached.
_MOST_LABELS = 2_000_000
_MOST_STOPS = 4_000_000
_MOST_DUTIES = _MOST_STOPS // 4
_SPARE_DUTIES = 4  # For each anchor, since a search by last segment may improve on its first find.
# The work is split by its size, never by the number of threads, so that results do not depend on those.
_ARCS_A_SHARE = 150_000  # A smaller share would take less time than handing it to a thread.
_MOST_SHARES = 4  # Crowding works within a share, so more shares find duties that are more alike.
# The milliseconds that pricing is charged, as measured on one machine: for a call, and for an arc, a pair of
# ends and a label's step. They share the time among searches, and need only be right in proportion.
_WORK_A_CALL, _WORK_OF = 0.7, np.array([2.5e-6, 1.5e-5, 9e-6])
_WORK_A_BOUNDED_ARC = 1.5e-5  # In `connection_bounds`, for each pass.


class Priced(NamedTuple):
    columns: Columns
    reduced_costs: Array
    anchors: Array
    """The number of each column's anchor."""
    least: Array
    """For each anchor that was searched, a proved bound on the reduced cost of its duties."""
    unlisted: float
    """The same for all duties that were neither found nor dominated."""


class Pricer:
    """Prices the duties of a problem, or those that some scope leaves."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        states: States | None = None,
        closed_bases: Array | None = None,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.states = problem.states if states is None else states
        self.closed_bases = problem.whole.closed_bases if closed_bases is None else closed_bases
        self.entries = np.flatnonzero(self.states.is_entry)
        self.anchors = _exits(self.states, problem.tables.cases) if problem.by_last else self.entries
        """A state for each first segment, or for each last one: see `kernels.anchors`."""

    def within(self, scope: Scope) -> "Pricer":
        closed = self.closed_bases | scope.closed_bases
        return Pricer(self.problem, self.budget, narrow(self.states, scope), closed)

    def of(self, problem: Problem) -> "Pricer":
        """Prices the same paths for a variant of the problem."""
        return Pricer(problem, self.budget, self.states, self.closed_bases)

    def counting(self, total: Sums) -> "Pricer":
        """Prices the same duties for a master with one more total."""
        return self.of(self.problem.counting(total))

    def costless(self) -> "Pricer":
        """Prices the same duties as if they were all free."""
        return Pricer(self.problem.costless, self.budget, free_states(self.states), self.closed_bases)

    def price(
        self,
        duals: Array,
        effort: Effort = EXACT,
        below: float = _NEGATIVE,
        *,
        only: Array | None = None,
        rebates: Array | None = None,
        seed: int = 0,
    ) -> Priced:
        """Find legal duties whose reduced cost is under `below`, from all anchors or `only` some.

        `rebates` come off the costs of the connections.
        """
        problem = self.problem
        if effort.width < EXACT.width:
            effort = effort._replace(labels=int(effort.labels * max(problem.most_steps / _USUAL_STEPS, 1)))
        searched = np.arange(len(self.anchors)) if only is None else only
        weights, least = self._weights(duals, rebates), np.full(len(searched), -inf)
        blocks = np.random.default_rng(seed).permutation(-(-len(searched) // LANES))

        def search_share(own: Array) -> tuple[Array, ...]:
            request = Request(
                self.anchors[searched], own, float(below), least, self.budget.stop, np.zeros(2, np.int64)
            )
            return self._search(weights, request, effort)

        shares = self.budget.map(search_share, np.array_split(blocks, self._share_count(len(blocks))))
        sizes, stops, bases, anchors, work = map(np.concatenate, zip(*shares, strict=True))
        self.budget.charge(_WORK_A_CALL + float(work.sum()))
        unlisted = float(least.min(initial=inf))

        unjudged = problem.cost_out(starts_of(sizes), stops, bases)
        columns = problem.judge(unjudged)
        reduced = columns.reduced_costs(duals, rebates)
        # A duty that a predicate rejects may have dominated one that it accepts.
        hides_others = effort.dominance and problem.predicates
        np.minimum.at(least, anchors, unjudged.reduced_costs(duals, rebates) if hides_others else reduced)
        if effort.crowding and len(columns):  # It has changed the weights, so nothing is proved.
            least[:] = -inf
        least[least > UNREACHABLE / 2] = inf
        wanted = reduced < below
        if not wanted.all():
            columns = columns.take(wanted)
        return Priced(columns, reduced[wanted], searched[anchors[wanted]], least, unlisted)

    def _share_count(self, blocks: int) -> int:
        """1, or an even number, which two threads finish together."""
        worth_it = int(np.clip(len(self.states.head) * blocks // _ARCS_A_SHARE, 1, _MOST_SHARES))
        return max(worth_it - worth_it % 2, 1)

    def _search(self, weights: Weights, request: Request, effort: Effort) -> tuple[Array, ...]:
        """The sizes, stops, bases and anchors of the duties that one share gives, and its work."""
        room = min(len(request.blocks) * LANES * (effort.duties + _SPARE_DUTIES), _MOST_DUTIES)
        found = Found(
            start=np.zeros(room + 1, np.int64),
            stops=np.empty(_MOST_STOPS, np.int32),
            bases=np.empty(room, np.int32),
            anchors=np.empty(room, np.int64),
            filled=np.zeros(1, np.int64),
        )
        crowded = weights._replace(segment=weights.segment.copy())
        memory = self._memory(weights)
        memory.steps[0] = 0
        arguments = self.states, self.problem.carried, crowded, memory, request, effort, found
        if self.problem.by_last:
            choices = len(self.entries) * len(self.problem.tables.sign_on) + 1
            price_by_last(*arguments, Firsts(self._earliest, np.empty(choices), np.empty(choices, np.int32)))
        else:
            endings = np.empty((self.problem.size * self.problem.tables.cases, ENDING_ROWS, LANES))
            tolls = Tolls(np.zeros((MOST_TOLLS, LANES)), endings, np.empty((TANGENT_ROWS, LANES)))
            price_by_first(*arguments, tolls)
        count = found.filled[0]
        start = found.start[: count + 1]
        work = np.append(request.done, memory.steps) * _WORK_OF
        return np.diff(start), found.stops[: start[-1]], found.bases[:count], found.anchors[:count], work

    @cached_property
    def _loads(self) -> Array:
        tables = self.problem.carried
        slots = tables.spec[self.problem.foresight.limited, column.SLOT].astype(int)
        return np.take(tables.add.T[slots], self.states.connection, axis=1)

    @cached_property
    def _earliest(self) -> Array:
        """For each last segment, a state before which none of its duties begins."""
        segments = np.arange(self.problem.size)
        horizons = np.maximum.accumulate(segments + np.diff(self.problem.tables.pair_start))
        firsts = np.minimum(np.searchsorted(horizons, segments, "right"), segments)
        return np.searchsorted(self.states.segment, firsts)

    def connection_bounds(self, duals: Array) -> Array:
        """For each connection, a proved bound on the reduced cost of the duties that use it."""
        weights = self._weights(duals)
        memory, reach = self._memory(weights), np.empty(len(self.states.segment) * LANES)
        passes = len(weights.views.slopes) * len(self.entries) / LANES
        self.budget.charge(_WORK_A_BOUNDED_ARC * passes * len(self.states.head))
        by_view = np.full((len(weights.views.slopes), len(self.problem.edges.before)), inf)
        for view, least in enumerate(by_view):
            for at in range(0, len(self.entries), LANES):
                if self.budget.spent:
                    return np.full(len(least), -inf)
                entries, tables = self.entries[at : at + LANES], self.problem.carried
                bound_connections(
                    self.states,
                    tables,
                    weights,
                    view,
                    entries,
                    memory.bounds[0],
                    reach,
                    memory.scratch,
                    least,
                )
        return by_view.max(axis=0)

    def _weights(self, duals: Array, rebates: Array | None = None) -> Weights:
        problem = self.problem
        reduced, formulas = problem.reduced(duals), problem.formula_weights(duals)
        connections = reduced.connection if rebates is None else reduced.connection - rebates
        bounds = problem.foresight.linear_bounds(formulas)
        tables = problem.carried
        multipliers = np.tile(tables.spec[:, column.PER_SPREAD] / tables.longest, (len(bounds), 1))
        views = Views(
            slopes=np.array([bound.slopes for bound in bounds]) + multipliers,
            multipliers=multipliers,
            arc=np.empty((len(bounds), len(self.states.head))),
            closing=np.array([reduced.closing + bound.constant for bound in bounds]),
        )
        for slopes, arcs in zip(views.slopes, views.arc, strict=True):
            weigh_arcs(self.states, problem.foresight.on_connections(slopes, connections), arcs)
        outlooks = problem.foresight.outlooks(formulas)
        return Weights(
            reduced.segment,
            connections,
            reduced.closing,
            formulas,
            views,
            problem.foresight.limited,
            self._loads,
            outlooks,
            self.closed_bases,
        )

    def _memory(self, weights: Weights) -> Labels:
        """This thread's labels. The pages of an empty array cost nothing until they are used."""
        tables, views = self.problem.carried, len(weights.views.slopes) + MOST_TOLLS
        kept = vars(self.budget.own).setdefault("labels", {})
        key = len(tables.spec), views, len(tables.program.instructions), tables.cases
        states = len(self.states.segment)
        if key not in kept or len(kept[key].latest) < states:
            cost, merit, estimate, keys = np.empty((4, _MOST_LABELS))
            state, base, parent, earlier, queue = np.empty((5, _MOST_LABELS), np.int32)
            kept[key] = Labels(
                cost=cost,
                merit=merit,
                estimate=estimate,
                levels=np.empty((_MOST_LABELS, len(tables.spec))),
                state=state,
                base=base,
                parent=parent,
                earlier=earlier,
                keys=keys,
                queue=queue,
                latest=np.full(states, -1, np.int32),
                bounds=empty_rows(views, states + 1),
                offsets=np.empty(views),
                slopes=np.empty((views, len(tables.spec))),
                source=np.empty(views, np.int64),
                toll=np.empty(views),
                so_far=np.empty(views),
                scratch=np.zeros((CASE_ROWS + tables.cases) * LANES),
                steps=np.zeros(1, np.int64),
                results=np.zeros(len(tables.program.instructions)),
            )
        return kept[key]


def _exits(states: States, cases: int) -> Array:
    """One state for each segment and case in which a duty can end."""
    ending = np.flatnonzero(states.exit_price < inf)
    kinds = states.segment[ending].astype(np.int64) * cases + states.case[ending]
    return np.sort(ending[np.unique(kinds, return_index=True)[1]])
