"""Annealing, cuts and the searches for partial plans, held to enumeration and to cases worked by hand."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from by_hand import line
from enumeration import best_plan, legal_duties
from random_cases import model_of
from random_contracts import contract_book
from stepping import finish

from crewgraph import read_segments, solve
from crewgraph._budget import Budget
from crewgraph.graph.edges import legal_edges
from crewgraph.pricing.problem import Problem
from crewgraph.rules.book import RuleBook
from crewgraph.search import default_method
from crewgraph.search.heuristics.annealing.runs import Annealing, suits
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.tree.cuts import broken_triples, holds_two

THREE = line("a 1 X 06:00 X 07:00", "b 2 X 08:00 X 09:00", "c 3 X 10:00 X 11:00")


def part_of(book):
    return Part(Problem(book, legal_edges(book), may_cover=False), Budget())


def test_annealing_gives_only_legal_duties_at_their_true_cost_and_mostly_the_optimum():
    solvable = optimal = 0
    for seed in range(60):
        book = contract_book(seed)
        part = part_of(book)
        if not suits(part.problem, part.rows):
            continue
        annealing = Annealing(part.problem, part.rows, part.budget)
        duties = finish(annealing(part.incumbent.duties, 0.05 * part.problem.dearest_term, 20_000, seed))

        legal = legal_duties(book)
        keys = [(base, *steps) for base, steps in zip(legal.bases, legal.duties, strict=True)]
        costs = dict(zip(keys, legal.costs, strict=True))
        found = [costs[duty.key] for duty in part.problem.in_book(duties)]
        assert found == pytest.approx(duties.cost.tolist()), seed
        if (best := best_plan(book)) is not None:
            score = part.rows.score(duties)
            solvable += 1
            optimal += score.complete and score.cost == pytest.approx(best.cost, abs=1e-5)
    assert optimal > solvable / 2 > 3


def shuttle(runs):
    """One train, which leaves every five minutes."""
    departures = 6 * 3600 + 300 * np.arange(runs)
    ends = np.resize(["X", "Y"], runs + 1)
    times = {"departure": departures, "arrival": departures + 240}
    return read_segments(pd.DataFrame({"train": "1", "from": ends[:-1], "to": ends[1:]} | times))


def test_annealing_gives_up_what_no_plan_can_hold_and_fills_the_other_duties():
    """A duty holds 25 to 27 runs, so that 60 make two full duties and leave 6."""
    part = part_of(RuleBook(shuttle(60), model_of({"driving.min": "100min", "driving.max": "108min"})))
    annealing = Annealing(part.problem, part.rows, part.budget)
    duties = finish(annealing(part.problem.columns([]), 0.03, 200_000, seed=0, most=2, leaving_out=1.5))
    assert duties.sizes.tolist() == [27, 27]


def test_duties_of_many_segments_are_annealed_to_the_optimum(monkeypatch):
    """The greedy duties are as long as may be, which leaves too little for a third."""
    monkeypatch.setattr(default_method, "Rounding", None)  # The first rounding would fail if it were tried.
    plan = solve(shuttle(78), model_of({"driving.min": "100min", "driving.max": "2h"}), time_limit=600)
    assert (plan.status, plan.duty_count) == ("optimal", 3)


def test_half_of_each_pair_breaks_the_cut_of_three_segments_and_no_whole_plan_does():
    problem = part_of(RuleBook(THREE, model_of({}))).problem
    duties = problem.columns([*map(list, combinations(range(3), 2)), [0], [1], [2], [0, 1, 2]])
    everywhere = np.ones(3, bool)

    [triple] = broken_triples(duties, np.array([0.5, 0.5, 0.5, 0, 0, 0, 0]), everywhere, most=5)
    assert triple.tolist() == [0, 1, 2]
    assert holds_two(duties, triple, 3).tolist() == [True, True, True, False, False, False, True]
    half_of_two_plans = np.array([0.5, 0.5, 0, 0, 0.5, 0.5, 0])
    assert broken_triples(duties, half_of_two_plans, everywhere, most=5) == []


def test_with_no_complete_plan_the_most_segments_are_covered():
    """Every duty has just two segments, and the middle two are the cheapest pair, which strands the rest."""
    five = line(
        "a 1 X 06:00 X 07:00",
        "b 2 X 08:00 X 09:00",
        "c 3 X 09:05 X 10:05",
        "d 4 X 11:05 X 12:05",
        "e 5 X 13:05 X 14:05",
    )
    settings = {"driving.min": "2h", "driving.max": "2h", "connection.max_gap": "1h", "cost.spread_hour": 1}
    plan = solve(five, model_of(settings), threads=1)
    assert len(plan.uncovered) == 1
    assert any("It is proved" in note for note in plan.notes)


def test_only_a_hard_limit_on_the_number_of_duties_gets_a_helper_without_it():
    assert part_of(RuleBook(THREE, model_of({}))).without_count_limits() is None
    limited = part_of(RuleBook(THREE, model_of({"duties.exactly": 1, "driving.max": "2h"})))
    two = limited.problem.columns([[0, 1], [2]])
    assert not limited.rows.score(two).complete
    assert limited.without_count_limits().rows.score(two).complete


def test_duties_that_break_a_hard_limit_are_taken_less_those_too_many():
    part = part_of(RuleBook(THREE, model_of({"duties.max": 2})))
    incumbent = Incumbent(part.rows, part.problem.columns([[0]]))
    incumbent.offer(part.problem.columns([[0], [1], [2]]))
    assert (incumbent.score.breach, incumbent.score.uncovered) == (0, 1)
