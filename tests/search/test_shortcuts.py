"""Thinning, fixed connections and branches on numbers: each narrows a search, and none may mislead it."""

from copy import copy
from functools import partial
from math import inf

import numpy as np
import pytest
from by_hand import line
from random_cases import model_of
from stepping import finish

from crewgraph import load_model, synthetic_line
from crewgraph._budget import Budget
from crewgraph.graph.edges import legal_edges
from crewgraph.master.engine import Solution
from crewgraph.master.simplex import Simplex
from crewgraph.pricing.problem import Problem
from crewgraph.rules.book import RuleBook
from crewgraph.search.generation import relaxation, thinning
from crewgraph.search.generation.entering import Ladder
from crewgraph.search.generation.relaxation import Approximate, Exact
from crewgraph.search.heuristics.draws import Draws
from crewgraph.search.heuristics.rounding import Rounding, fewest_duties
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.work_units import relayed
from crewgraph.search.tree.branch_and_price import Tree
from crewgraph.search.tree.shift_branching import shift_branching


def part_of(segments, model):
    book = RuleBook(segments, model)
    return Part(Problem(book, legal_edges(book)), Budget())


def relaxed(part, relax):
    return finish(relax(part.pricer, part.rows, part.first_solution(), inf))


@pytest.fixture(scope="module")
def dense():
    peak_only = synthetic_line(peak_headway="4min", first_departure="07:00", last_departure="09:00")
    return part_of(peak_only, load_model("metro", settings={"driving.min": None}))


@pytest.fixture(scope="module")
def root(dense):
    return relaxed(dense, Approximate(dense.unit))


def test_a_thinned_graph_keeps_the_known_duties_and_leaves_out_most_other_connections(dense):
    thin = thinning.Thinning(dense.pricer, np.random.default_rng(0))
    known = dense.incumbent.duties
    first, second = (set(thin.draw(known)[0].states.connection.tolist()) for _ in range(2))
    every = set(dense.pricer.states.connection.tolist())
    assert set(known.links[known.links >= 0].tolist()) <= first & second
    assert first != second and first < every and len(first) < len(every) * 2 / 3


def test_every_anchor_has_its_turn_in_partial_pricing(dense, monkeypatch):
    monkeypatch.setattr(thinning, "_ARCS_FOR_ALL", 1)
    thin = thinning.Thinning(dense.pricer, np.random.default_rng(0))
    draws = [thin.draw(dense.known) for _ in range(round(1 / thin.share))]
    priced = {first for pricer, only in draws for first in pricer.states.segment[pricer.anchors[only]]}
    assert all(len(only) < len(dense.pricer.anchors) / 2 for _, only in draws)
    assert priced == set(dense.pricer.states.segment[dense.pricer.anchors])


def test_thinning_and_early_stops_never_lift_the_bound_above_the_relaxation(dense, root):
    exact = Exact(partial(Simplex, budget=dense.budget))
    value = finish(exact(dense.pricer, dense.rows, root.solution, inf)).solution.objective
    stopped = relaxed(dense, Approximate(dense.unit, most_rounds=3))
    rough = relaxed(dense, Approximate(dense.unit, rough_after=0))
    assert (root.converged, stopped.converged, rough.is_rough) == (True, False, True)
    assert max(root.bound, stopped.bound, rough.bound) <= value + 1e-6
    assert root.bound == pytest.approx(value, rel=1e-3)


def test_a_rounding_keeps_the_firm_connections_and_the_number_of_duties(dense, root):
    rounding = Rounding(dense.unit, seed=0, firm_above=0.8, spare_duties=0)
    duties = finish(rounding(root.pricer, root.rows, root.solution))
    firm = np.flatnonzero(root.solution.flows(len(dense.problem.edges.before)) > 0.8)
    assert dense.rows.score(duties).complete
    assert len(duties) == fewest_duties(root.solution)
    assert len(firm) and np.isin(firm, duties.links).all()


QUICK_DAY = ("a 1 X 06:00 Y 06:10", "b 2 Y 06:20 Z 06:30", "c 3 Z 06:40 Y 06:50", "d 4 Y 07:00 X 07:10")
SLOW_DAY = ("a 1 X 06:00 Y 07:00", "b 2 Y 08:00 Z 09:00", "c 3 Z 10:00 Y 11:00", "d 4 Y 12:00 X 13:00")


def first_branches(day, settings=None, share_dual=0):
    """The decisions for half each of the plans "a b, c d" and "a, b c d", and which of those duties count."""
    part = part_of(line(*day), model_of({"cost.spread_hour": 1} | (settings or {})))
    duties = part.problem.columns([[0, 1], [2, 3], [0], [1, 2, 3]])
    duals = np.append(np.zeros(5), np.full(len(part.problem.totals), share_dual))
    solution = Solution(duties, np.full(4, 0.5), duals, objective=0.0, artificial=0.0)
    branches = shift_branching(part.problem, part.rows, part.problem.whole, solution, 1e-6)
    counts = part.problem.counting(branches[0].counted).recosted(duties).totals[:, -1]
    return [branch.decision for branch in branches], counts.tolist()


def test_half_a_driver_at_a_station_is_branched_on_before_any_connection():
    assert first_branches(QUICK_DAY) == (
        ["at least 1 duties that begin at Z", "at most 0 duties that begin at Z"],
        [0, 1, 0, 0],
    )


def test_half_a_driver_before_a_long_lull_is_branched_on_before_any_station():
    assert first_branches(SLOW_DAY) == (
        ["at least 2 duties that begin by 09:00", "at most 1 duties that begin by 09:00"],
        [1, 0, 1, 1],
    )


def test_half_a_duty_of_a_limited_type_is_branched_on_first_if_its_share_binds():
    late = {"duty_types.late": {"starts": "09:00-12:00", "max_share": 0.25}}
    kind = "duties that count for duty_types.late.max_share"
    assert first_branches(SLOW_DAY, late, share_dual=-1) == (
        [f"at least 1 {kind}", f"at most 0 {kind}"],
        [0, 1, 0, 0],
    )
    assert first_branches(SLOW_DAY, late, share_dual=0) == first_branches(SLOW_DAY)


def test_a_node_that_rests_above_the_cutoff_is_pruned_sooner_and_with_a_true_bound(dense, root, monkeypatch):
    cutoff = root.bound - 0.1 * abs(root.bound)

    def rounds_to_prune():
        steps = Approximate(dense.unit)(dense.pricer, dense.rows, dense.first_solution(), cutoff)
        seen = []
        result = finish(relayed(steps, seen.append))
        assert cutoff <= result.bound <= root.solution.objective + 1e-3 * abs(root.bound)
        return len(seen)

    sooner = rounds_to_prune()
    monkeypatch.setattr(relaxation, "_RESTING_SHARE", 0)
    assert sooner < rounds_to_prune()


def test_gentle_roundings_wait_for_a_complete_plan_and_then_give_one(dense, root):
    def gentle_ones(incumbent):
        draws = Draws(dense, root, incumbent, np.random.default_rng(0))
        drawn = [draws.for_whole_part(run=1) for _ in range(20)]
        return [rounding for rounding in drawn if rounding.last_reward < Rounding.last_reward]

    incumbent = Incumbent(dense.rows, dense.problem.columns([]))
    assert not gentle_ones(incumbent)
    incumbent.offer(finish(Rounding(dense.unit, seed=0)(root.pricer, root.rows, root.solution)))
    duties = finish(gentle_ones(incumbent)[0](root.pricer, root.rows, root.solution))
    assert dense.rows.score(duties).complete
    assert len(duties) == fewest_duties(root.solution)


def test_a_ladder_that_has_given_up_its_shortcuts_finds_the_best_duty_of_every_anchor(dense):
    start, ladder = dense.first_solution(), Ladder(dense.pricer)
    duals = 2 * start.duals
    assert ladder(duals, start.columns).least is None
    assert [ladder.search_harder() for _ in range(3)] == [True, True, False]
    exact = np.minimum(dense.pricer.price(duals).least, 0)
    assert exact.min() < 0
    assert np.minimum(ladder(duals, start.columns).least, 0) == pytest.approx(exact, abs=1e-5)


def test_the_bound_of_a_node_counts_before_the_node_is_solved(dense, root):
    tree = Tree(dense.pricer, dense.first_solution(), copy(dense.incumbent), [Approximate(dense.unit)])
    bounds = [tree.bound for _ in tree.visit()]
    assert bounds == sorted(bounds) and bounds[0] == -inf
    assert bounds[-1] == pytest.approx(root.bound, rel=1e-3)
