"""A student's pricer and branching rule, right and wrong."""

import pytest
from enumeration import best_plan
from random_cases import random_book, random_case

from crewgraph import learn
from crewgraph.learn import Branch, Mistake


def test_a_right_pricer_reaches_the_reference_value():
    duties = learn.all_duties()

    def cheapest(graph, duals):
        reduced = duties.cost - [duals[list(duty)].sum() for duty in duties.segments]
        graph.clear()  # It is the pricer's own copy.
        return [duties.segments[reduced.idxmin()]]

    table = learn.check_pricer(cheapest)
    assert table.objective.to_dict() == {"yours": 40, "reference": 40}
    assert table.loc["yours", "columns"] == table.rounds["yours"] - 1


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "returned None; a pricer returns a list of duties"),
        (["a", "c"], "returned 'a' as a duty"),
        ([[]], r"returned \[\] as a duty"),
        ([["a", "z"]], "there is no segment 'z'"),
        ([["a", "b"]], "no edge a → b: it would break connection.same_station"),
        ([["c", "a"]], "no edge c → a: it would break connection.overlap"),
        ([["a"], ["b", "e", "g", "i"]], "b → e → g → i, which breaks driving.max.*4h 30min.*at most 4h"),
        ([], "returned no duty.*missed a → e → g → i.*12 − 20 − 20 − 20 − 20 = −68"),
        ([["a"]], "nothing better than a reduced cost of 0.*It missed"),
    ],
)
def test_a_wrong_pricer_is_told_why(answer, words):
    with pytest.raises(Mistake, match=words):
        learn.check_pricer(lambda graph, duals: answer)


def last_fractional_connection(last):
    pair = last.connections.query("0.001 < flow < 0.999")[["before", "after"]].iloc[-1]
    return [Branch(avoid=pair), Branch(use=pair)]


def test_a_right_branching_rule_finds_the_best_plan():
    assert learn.check_branching(last_fractional_connection).cost.tolist() == [44, 44]
    root = next(learn.branch_and_price(branching=last_fractional_connection))
    assert [branch.split()[0] for branch in root.branches] == ["avoid", "use"]


def test_a_branch_on_the_count_keeps_the_order_given():
    root = next(learn.branch_and_price(branching=lambda last: [Branch(at_most=3), Branch(at_least=4.0)]))
    assert root.branches == ("at most 3 duties", "at least 4 duties")


@pytest.mark.parametrize("seed", [3, 36, 37, 46, 51, 81])
def test_an_own_rule_agrees_with_brute_force(seed):
    *_, last = learn.branch_and_price(*random_case(seed), branching=last_fractional_connection, per_round=6)
    best = best_plan(random_book(seed))
    assert (last.best and last.best.cost) == (best and pytest.approx(best.cost, abs=1e-5))


def on_flow(wanted):
    def rule(last):
        pair = last.connections[last.connections.flow == wanted][["before", "after"]].iloc[0]
        return [Branch(use=pair), Branch(avoid=pair)]

    return rule


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda last: None, "returned None for a fractional solution"),
        (lambda last: [Branch(at_most=3)], "it must return two branches"),
        (lambda last: [Branch(at_most=4), Branch(at_least=5)], "at most 4 duties. does not cut off.*3.5"),
        (lambda last: [Branch(at_most=2), Branch(at_least=4)], "could be lost.*at least 3 duties"),
        (lambda last: [Branch(at_most=last.duty_count)], "at_most is 3.5; a number of duties is whole"),
        (lambda last: [Branch(use=("a", "b")), Branch(avoid=("a", "b"))], "no such edge"),
        (lambda last: [Branch(use="ab")], "two segment ids"),
        (lambda last: [Branch()], "exactly one of"),
        (lambda last: [last_fractional_connection(last)[0]] * 2, "the opposite of .avoid.* is .use"),
        (on_flow(0), '"avoid .*" does not cut off the fractional solution: the flow on .* is 0'),
        (on_flow(1), '"use .*" does not cut off the fractional solution: the flow on .* is 1'),
    ],
)
def test_a_wrong_branching_rule_is_told_why(rule, words):
    with pytest.raises(Mistake, match=words):
        learn.check_branching(rule)
