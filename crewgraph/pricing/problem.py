"""Some segments and their connections, tabulated once for all the compiled code.

From here on a "segment" is one place aboard: a segment that needs two crew is there twice, and where riding
is allowed, each is there once more as a ride. Any number of duties may take a ride, and none need to.
"""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph.graph.edges import Edges, ranges
from crewgraph.pricing.bounding.foresight import Foresight
from crewgraph.pricing.bounding.steps import cost_step
from crewgraph.pricing.columns import Columns, starts_of
from crewgraph.pricing.kernels import rule_arrays as column
from crewgraph.pricing.kernels.formulas import COST, FIRST_TOTAL
from crewgraph.pricing.kernels.rule_arrays import Evaluated, Paths, Sums, Tables, evaluate
from crewgraph.pricing.scope import Scope, narrow
from crewgraph.pricing.tabulation.from_rules import tabulate
from crewgraph.pricing.tabulation.roles import roles_are_alike, spare_duty_never_pays
from crewgraph.pricing.tabulation.states import States, absorb_tracks, states_by_case
from crewgraph.rules import evaluation
from crewgraph.rules.book import RuleBook
from crewgraph.rules.builtin.work import OWN_WORK
from crewgraph.rules.duty import BEST_BASE, Duty
from crewgraph.rules.kinds import DutyPredicate, PlanConstraint
from crewgraph.rules.variables import Variables

_MOST_VERDICTS = 1_000_000  # About 150 MB. Then they are forgotten, and predicates are asked again.


class Problem:
    """Segment i of a problem is the step `members[i]` of its rule book; by default it has all the places."""

    def __init__(
        self,
        book: RuleBook,
        edges: Edges,
        members: Array | None = None,
        *,
        absorb: bool = True,
        may_cover: bool = True,
    ) -> None:
        self.book = book
        self._tabulate(book, edges, book.places() if members is None else members)
        self.shared = self.members >= len(book)
        """True for each segment that any number of duties may hold."""
        self.is_covering = may_cover and bool(self.shared.any()) and self._become_covering(edges)
        """True if rides have no places of their own, and each segment is shared: see `tabulation.roles`."""
        self.demand = self.members < len(book)
        """True for each segment that some duty must hold."""
        self.whole = Scope.whole(self.shared, len(self.edges.before), len(book.bases))
        states = states_by_case(self.edges.before, self.edges.after, self.tables)
        if self.tables.cases > 1:  # Not every segment can be reached in every case.
            states = narrow(states, self.whole)
        self.states, self.carried = absorb_tracks(states, self.tables) if absorb else (states, self.tables)
        self.by_last = _needs_both_ends(self.tables)
        """True if pricing must know how a duty ends before it begins."""
        self.foresight = Foresight(self.carried, by_row=self.by_last)
        self.predicates = book.of(DutyPredicate)
        self.weighs_costs = True
        self._verdicts: dict[bytes, float] = {}

    def _tabulate(self, book: RuleBook, edges: Edges, members: Array) -> None:
        self.members, self.size = members, len(members)
        self.edges = _among_places(edges, members % len(book), len(book))
        self.tables, self.costs, self.totals = tabulate(book, members, self.edges)

    def _become_covering(self, edges: Edges) -> bool:
        book, places = self.book, self.members
        if (
            book.of(DutyPredicate)
            or book.crew.max() > 1
            or not spare_duty_never_pays(book, self.tables, self.costs, self.totals)
        ):
            return False
        # That a duty drives something is seen to afterwards, by leaving out any that does not.
        lenient = book.with_rules(rule for rule in book.rules if rule.name != OWN_WORK)
        tables, costs, totals = tabulate(lenient, places, self.edges)
        segments = places % len(book)
        if not roles_are_alike(segments, self.edges, tables, [costs, *totals]):
            return False
        self._tabulate(lenient, edges, places[np.unique(segments, return_index=True)[1]])
        self.shared = np.ones(self.size, bool)
        return True

    @property
    def is_plain(self) -> bool:
        """True without rides, second crew, a choice of depot, machines, windows and formulas."""
        tables = self.tables
        remembers = (tables.spec[:, [column.MACHINE, column.WINDOW]] >= 0).any()
        one_place_each = len(np.unique(self.members % len(self.book))) == self.size and not self.shared.any()
        return (
            one_place_each
            and len(tables.sign_on) == 1
            and not (remembers or len(tables.program.instructions))
        )

    def columns(self, duties: Sequence[Sequence[int] | Array], bases: Sequence[int] | None = None) -> Columns:
        """The legal ones of these duties, as columns. One whose base is not given gets its cheapest."""
        start = starts_of([len(duty) for duty in duties])
        stops = np.concatenate([*duties, []]).astype(np.int32)
        chosen = np.array([BEST_BASE] * len(duties) if bases is None else bases, np.int32)
        if (chosen == BEST_BASE).any():
            options = range(len(self.book.bases))
            costs = [self.cost_out(start, stops, np.full_like(chosen, base)).cost for base in options]
            chosen = np.where(chosen == BEST_BASE, np.argmin(costs, axis=0), chosen).astype(np.int32)
        columns = self.judge(self.cost_out(start, stops, chosen))
        return columns.take(columns.cost < inf)

    def from_book(self, duties: Sequence[Duty]) -> Columns:
        """The legal ones of those duties that lie in this problem. Each takes a place that is still free."""
        places = defaultdict(list)
        for place, step in enumerate(self.members.tolist()):
            places[step].append(place)
            if self.is_covering:
                places[step % len(self.book)] = places[step % len(self.book) + len(self.book)] = [place]
        paths, bases = [], []
        for duty in duties:
            steps = duty.steps.tolist()
            if all(places[step] for step in steps):
                paths.append(
                    [
                        places[step][0] if self.shared[places[step][0]] else places[step].pop()
                        for step in steps
                    ]
                )
                bases.append(duty.base)
        return self.columns(paths, bases)

    def in_book(self, columns: Columns) -> list[Duty]:
        return [
            Duty(self.members[stops], base)
            for stops, base in zip(columns, columns.bases.tolist(), strict=True)
        ]

    def as_plan(self, columns: Columns) -> list[Duty]:
        """As `in_book`, but of duties that share a segment only the first drives it."""
        steps = self.members[columns.stops]
        is_first = np.zeros(len(steps), bool)
        is_first[np.unique(columns.stops, return_index=True)[1]] = True
        steps = np.where(is_first, steps, steps % len(self.book) + len(self.book))
        bases = columns.bases.tolist()
        return [
            Duty(own, base) for own, base in zip(np.split(steps, columns.start[1:-1]), bases, strict=False)
        ]

    def cost_out(self, start: Array, stops: Array, bases: Array) -> Columns:
        """Cost duties by all but the predicates. An illegal one costs infinity."""
        count, tables = len(bases), self.tables
        links = np.full(len(stops), -1, np.int32)
        out = Evaluated(
            np.empty(count), np.zeros(count, np.int64), links, np.zeros((count, len(self.totals)))
        )
        weights = self.formula_weights(np.zeros(self.size + 1 + len(self.totals)))
        levels, results = np.empty((1, len(tables.spec))), np.zeros(len(tables.program.instructions))
        evaluate(tables, self.costs, weights, Paths(start, stops, bases), levels, results, out)
        totals = np.column_stack([np.ones(count), out.totals])
        columns = Columns(start, stops, links, bases, out.cost, totals)
        for at, total in enumerate(self.totals, 1):
            totals[:, at] += columns.sum_of(total.segment, total.connection) + total.closing[out.rows]
        return columns

    def recosted(self, columns: Columns) -> Columns:
        """The same duties with this problem's costs and totals."""
        return self.judge(self.cost_out(columns.start, columns.stops, columns.bases))

    def counting(self, total: Sums) -> "Problem":
        return self._variant(totals=[*self.totals, total])

    def without_predicates(self) -> "Problem":
        return self._variant(predicates=[])

    def dearer_by(self, price: float) -> "Problem":
        """With this added to the cost of each duty."""
        return self._variant(costs=self.costs._replace(closing=self.costs.closing + price))

    def _variant(self, **changes: object) -> "Problem":
        other = copy(self)
        vars(other).update(changes)
        for cached in ("costless",) if "totals" in changes else ("costless", "cost_step", "dearest_term"):
            vars(other).pop(cached, None)
        return other

    def judge(self, columns: Columns) -> Columns:
        """Add what the duty predicates charge."""
        if not self.predicates:
            return columns
        prices = self._predicate_prices(columns)
        return replace(columns, cost=columns.cost + (prices if self.weighs_costs else _only_bans(prices)))

    def _predicate_prices(self, columns: Columns) -> Array:
        """Python is slow and pricing finds the same duties again and again, so verdicts are kept."""
        if len(self._verdicts) > _MOST_VERDICTS:
            self._verdicts = {}
        verdicts, keys = self._verdicts, [duty.tobytes() for duty in columns]
        if new := [key for key in dict.fromkeys(keys) if key not in verdicts]:
            duties = [self.book.steps(self.members[np.frombuffer(key, np.int32)]) for key in new]
            prices = np.sum([evaluation.charge(rule, duties) for rule in self.predicates], axis=0)
            verdicts.update(zip(new, prices.tolist(), strict=True))
        return np.array([verdicts[key] for key in keys])

    def reduced(self, duals: Array) -> Sums:
        """The costs less the duals: one for each segment, the number of duties, and each plan constraint."""
        segment, connection, closing = self.costs
        segment, closing = segment - duals[: self.size], closing - duals[self.size]
        for dual, total in zip(duals[self.size + 1 :], self.totals, strict=True):
            if not dual:
                continue
            segment, closing = segment - dual * total.segment, closing - dual * total.closing
            # A constant is stored once, so its first entry tells whether there is anything to take off.
            if total.connection.strides != (0,) or total.connection[:1].any():
                connection = connection - dual * total.connection
        return Sums(segment, connection, closing)

    def formula_weights(self, duals: Array) -> Array:
        """What each output of the formulas counts for in a reduced cost."""
        weights = np.zeros(len(self.tables.program.outputs))
        weights[COST] = self.weighs_costs
        weights[FIRST_TOTAL:] = -duals[self.size + 1 :][: len(weights) - FIRST_TOTAL]
        return weights

    @cached_property
    def costless(self) -> "Problem":
        """The same duties, all free: for asking what can be covered at all."""
        carried = _costless(self.carried)
        return self._variant(
            costs=Sums(*map(_only_bans, self.costs)),
            tables=_costless(self.tables),
            carried=carried,
            foresight=copy(self.foresight),
            states=free_states(self.states),
            weighs_costs=False,
        )

    @cached_property
    def dearest_term(self) -> float:
        """The largest that a duty is charged for any one thing, which gives costs a scale. It is above 0."""
        formulas = self.foresight.linear_bounds(
            self.formula_weights(np.zeros(self.size + 1 + len(self.totals)))
        )
        legal = self.costs.closing < inf
        at_least = np.max([bound.constant for bound in formulas], axis=0).clip(0)[legal]
        prices = np.abs(np.concatenate([*self.costs, at_least]))
        return float(prices[prices < inf].max(initial=0)) or 1.0

    @cached_property
    def most_steps(self) -> float:
        """About how many segments fit in the longest spread, if each is followed by the next that can."""
        befores, quickest = np.unique(self.edges.before, return_index=True)
        strides = self.tables.departure[self.edges.after[quickest]] - self.tables.departure[befores]
        return float(self.tables.longest / max(strides.mean(), 1)) if len(strides) else 1.0

    def has_one_price(self, duties: Columns) -> bool:
        """True if these duties all cost one step, so that the cost of a plan only counts them."""
        return bool(self.cost_step and (duties.cost == self.cost_step).all())

    @cached_property
    def cost_step(self) -> float:
        """A number of which every plan's cost is a whole multiple; 0 if none is known."""
        constraints = self.book.of(PlanConstraint)
        penalties = [rule.penalty for rule in [*self.predicates, *constraints] if rule.penalty is not None]
        if any(penalty.per_unit for penalty in penalties) or Variables.of(constraints).cost.any():
            return 0.0
        return cost_step(
            self.tables, [*self.costs, np.array([penalty.fixed for penalty in penalties], float)]
        )


def _among_places(edges: Edges, segments: Array, size: int) -> Edges:
    """Join each place aboard a segment to each place aboard the next. `segments` is sorted."""
    counts = np.bincount(segments, minlength=size)
    first_place = np.cumsum(counts) - counts
    before = ranges(first_place[edges.before], counts[edges.before])
    later = np.repeat(edges.after, counts[edges.before])
    joined = Edges(np.repeat(before, counts[later]), ranges(first_place[later], counts[later]))
    return joined if counts.max() == 1 else Edges.sorted(*joined)


def _needs_both_ends(tables: Tables) -> bool:
    from_sign_off = np.isfinite(tables.windows[:, [column.OFF_LEAST, column.OFF_MOST]]).any()
    return bool(from_sign_off or (len(tables.windows) and len(tables.sign_on) > 1))


def _only_bans(prices: Array) -> Array:
    return np.where(prices < inf, 0.0, inf)


def free_states(states: States) -> States:
    return states._replace(exit_price=_only_bans(states.exit_price), arc_price=0 * states.arc_price)


def _costless(tables: Tables) -> Tables:
    spec = tables.spec.copy()
    spec[:, [column.PER_UNIT, column.PER_SPREAD]] = 0
    spec[:, [column.FIXED, column.IF_HIGHER]] = _only_bans(spec[:, [column.FIXED, column.IF_HIGHER]])
    return tables._replace(spec=spec)
