"""The checker, on plans made by hand."""

import pandas as pd
import pytest
from by_hand import line

from crewgraph import InputError, check

LINE = line(
    "a T1 A 06:00 B 07:00",
    "b T1 B 07:02 A 07:50",
    "c T2 A 08:10 B 09:00",
    "d T3 B 06:30 A 07:30",
    "e T3 A 07:45 B 08:45",
)
GOOD = {"early": ["a", "b", "c"], "other": ["d", "e"]}


def test_the_cost_is_equation_6():
    plan = check(LINE, GOOD)
    early, other = 6 - 158 / 60 + 0.4 - 158 / 180 + 1, 6 - 2 - 120 / 135
    assert (plan.status, plan.lower_bound) == ("feasible", None)
    assert plan.figures.cost.tolist() == pytest.approx([early, other])
    assert plan.cost == pytest.approx(early + other)
    columns = ["segments", "driving", "spread", "spells", "long_spells", "away"]
    assert plan.figures[columns].to_numpy().tolist() == [
        [3, 9480, 10800, 2, 1, True],
        [2, 7200, 8100, 2, 0, False],
    ]


def test_a_day_has_no_holes():
    day = check(LINE, GOOD).activities.query("duty == 'early'")
    assert day.activity.tolist() == ["sign-on", "drive", "stay", "drive", "rest", "drive", "sign-off"]
    assert day.start.tolist()[1:] == day.end.tolist()[:-1]


def test_duties_come_in_many_forms_and_any_order(tmp_path):
    plan = check(LINE, GOOD)
    table = pd.DataFrame({"duty": ["early", "other", "early", "other", "early"], "segment": list("ceadb")})
    table.to_csv(tmp_path / "duties.csv", index=False)
    plan.save(tmp_path / "plan.json")
    for form in (plan, plan.duties, table, tmp_path / "duties.csv", str(tmp_path / "plan.json")):
        assert check(LINE, form).duties.equals(plan.duties)
    assert check(LINE, GOOD.values()).figures.duty.tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("duties", "message"),
    [
        ([["a", "b", "c", "z"]], "duty 1: segment z is not in the timetable"),
        ([["z"]], "duty 1: segment z is not in the timetable"),
        ([["a", "b", "c"], ["d", "c"]], "duty 2: segment c is covered 2 times, by duties 1, 2"),
        ([["a", "a"]], "segment a is covered 2 times"),
        ([["a", "d"]], "duty 1, at segment d, breaks connection.overlap"),
        ([["a", "c"]], "duty 1, at segment c, breaks connection.same_station"),
        ([["a"]], "duty 1 breaks driving.min (driving is at least 2h): it is 1h, and must be at least 2h"),
    ],
)
def test_a_fault_makes_the_plan_infeasible(duties, message):
    plan = check(LINE, duties)
    assert (plan.status, plan.legal) == ("infeasible", False)
    assert message in plan.summary()


@pytest.mark.parametrize(("duties", "left"), [([["d", "e"], []], "abc"), ([], "adbec")])
def test_segments_left_out_make_it_incomplete(duties, left):
    plan = check(LINE, duties)
    assert (plan.status, "".join(plan.uncovered)) == ("incomplete", left)


@pytest.mark.parametrize("duties", [["a", "b"], {"one": 3}, None, 7])
def test_what_is_no_plan_is_refused(duties):
    with pytest.raises(InputError, match="segment ids"):
        check(LINE, duties)
