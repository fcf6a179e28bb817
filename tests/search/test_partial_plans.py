"""What a plan says of the segments that it leaves out."""

from by_hand import line
from random_cases import model_of

from crewgraph import solve
from crewgraph.search.methods import METHODS

PAIRS_ONLY = {"driving.min": "2h", "driving.max": "2h", "connection.same_station": True}
ODD = ("a 1 X 06:00 X 07:00", "b 2 X 08:00 X 09:00", "c 3 X 10:00 X 11:00")


def test_the_rule_in_the_way_is_named_and_the_way_on_works():
    plan = solve(line(*ODD), model_of(PAIRS_ONLY))
    (reason,) = plan.uncovered.values()
    assert "no plan can hold all the segments; alone it breaks driving.min" in reason
    assert plan.notes[-1].startswith("If driving.min could be broken at a price")
    assert solve(line(*ODD), model_of(PAIRS_ONLY | {"soft.driving.min": {"fixed": 9}})).legal


def test_a_limit_on_the_whole_plan_is_named_in_the_reason():
    plan = solve(line(*ODD), model_of({"driving.max": "1h", "duties.max": 2}))
    assert list(plan.uncovered.values()) == [
        "a legal duty can hold it, but no plan can hold all the segments and meet duties.max"
    ]


def test_a_proof_about_one_part_is_not_claimed_of_another(monkeypatch):
    """The search ends early, with the middle two segments at Y paired and the outer two left out."""
    other = ("p 4 Y 06:00 Y 07:00", "q 5 Y 08:00 Y 09:00", "r 6 Y 10:00 Y 11:00", "s 7 Y 12:00 Y 13:00")

    def prove_only_the_odd_part(schedule, seed, solver):
        even, odd = schedule.parts
        even.incumbent.duties = even.problem.columns([[1, 2]])
        even.incumbent.score = even.rows.score(even.incumbent.duties)
        odd.prove(float("inf"))

    monkeypatch.setitem(METHODS, "default", prove_only_the_odd_part)
    reasons = solve(line(*ODD, *other), model_of(PAIRS_ONLY)).uncovered
    assert reasons.pop("p").startswith("no place was found for it; another seed or method may find one")
    assert reasons.pop("s").startswith("no place was found")
    (odd_one,) = reasons.values()
    assert "no plan can hold all the segments connected with it" in odd_one
