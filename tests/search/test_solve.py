"""`solve` as its users meet it."""

import pickle

import pandas as pd
import pytest
from random_cases import model_of

from crewgraph import InputError, check, connection_graph, load_model, solve, synthetic_line
from crewgraph.rules import DutyPredicate

LINE = synthetic_line(stations=25, relief=0, run_time="90s")


def hourly(*starts, **columns):
    """Segments of 50 minutes, named after the hours at which they leave."""
    times = {
        "departure": [hour * 3600 for hour in starts],
        "arrival": [hour * 3600 + 3000 for hour in starts],
    }
    return pd.DataFrame({"segment": [f"s{hour}" for hour in starts]} | times | columns)


def held(plan):
    return {name: list(ids) for name, ids in plan.duties.groupby("duty").segment}


@pytest.fixture(scope="module")
def plan():
    return solve(LINE, "metro", gap=0.1)


def test_the_plan_is_legal_within_the_gap_and_costs_what_the_checker_says(plan):
    judged = check(LINE, plan, "metro")
    assert plan.legal and judged.legal
    assert plan.cost == pytest.approx(judged.cost)
    assert plan.lower_bound <= plan.cost and plan.gap <= 0.1
    assert sorted(plan.duties.segment) == sorted(LINE.segment)


def test_the_history_shows_a_rising_bound_and_a_falling_cost(plan):
    history = plan.history
    assert history.bound.dropna().is_monotonic_increasing
    assert history.best.dropna().round(9).is_monotonic_decreasing
    assert history.best.iloc[-1] == pytest.approx(plan.cost)
    assert history.lp.notna().sum() > 5


def test_the_same_seed_gives_the_same_plan_on_any_number_of_threads():
    one, two = (solve(LINE, "metro", gap=0.02, seed=3, threads=threads, time_limit=600) for threads in (1, 3))
    assert "improve" in set(
        one.history.phase[one.history["round"] > one.history["round"][one.history.phase == "dive"].max()]
    )
    assert (held(one), one.lower_bound) == (held(two), two.lower_bound)


def test_a_library_solve_prints_nothing(capfd):
    solve(hourly(6, 7), model_of())
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_returns_the_best_plan_so_far():
    pressed = []

    def press_once_a_plan_exists(news):
        if news.best is not None and not pressed:
            pressed.append(news.best)
            raise KeyboardInterrupt

    plan = solve(synthetic_line(), time_limit=600, progress=press_once_a_plan_exists)
    assert plan.status == "feasible" and plan.cost <= pressed[0] + 1e-9
    assert any("interrupted" in note for note in plan.notes)


def test_with_no_time_the_result_is_honest():
    plan = solve(LINE, time_limit=1e-9)
    assert (plan.status, plan.lower_bound) == ("incomplete", None)
    assert "longer time limit" in next(iter(plan.uncovered.values()))


def test_a_segment_that_no_duty_can_hold_is_listed_and_the_rest_is_planned():
    plan = solve(hourly(6, 7, 8, 20), model_of({"driving.min": "90min", "connection.max_gap": "2h"}))
    assert plan.status == "incomplete"
    assert held(plan) == {"1": ["s6", "s7", "s8"]}
    assert "driving.min" in plan.uncovered["s20"]


def test_too_few_duties_is_infeasible():
    plan = solve(hourly(6, 7, 8, 9), model_of({"driving.max": "1h", "duties.exactly": 3}))
    assert (plan.status, plan.lower_bound) == ("infeasible", None)


def test_an_odd_cycle_that_only_branching_refutes():
    pairs_only = model_of({"driving.min": "100min", "driving.max": "100min"})
    plan = solve(hourly(6, 7, 8), pairs_only)
    assert (plan.status, plan.duty_count, len(plan.uncovered)) == ("incomplete", 1, 1)
    assert any("no complete plan exists" in note for note in plan.notes)


def test_independent_lines_add_up():
    lines = [
        hourly(6, 7, 8, **{"from": name, "to": name}).assign(segment=lambda t: t.segment + t.to)
        for name in "AB"
    ]
    plan = solve(pd.concat(lines), model_of({"driving.max": "2h"}))
    assert (plan.status, plan.duty_count, plan.lower_bound) == ("optimal", 4, 4)


def test_an_edited_graph_is_honoured():
    model = model_of({"connection.max_gap": "30min"})
    graph = connection_graph(hourly(6, 7, 8, 12), model)
    graph.remove_edge("s6", "s7")
    graph.add_edge("s8", "s12")
    graph.edges["s7", "s8"]["cost"] = 0.25
    plan = solve(graph, model)
    assert held(plan) == {"1": ["s6"], "2": ["s7", "s8", "s12"]}
    assert (plan.status, plan.cost) == ("optimal", 2.25)


def test_a_predicate_is_honoured_on_a_whole_line():
    rule = DutyPredicate("few trains", value=lambda duty: len(set(duty.train)), max=4)
    plan = solve(LINE, load_model("metro", rules=[rule]), gap=1)
    assert plan.legal
    assert plan.duties.groupby("duty").train.nunique().max() <= 4


def test_a_plan_can_be_pickled(plan):
    assert held(pickle.loads(pickle.dumps(plan))) == held(plan)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"gap": 2}, "fraction"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"method": "genetik"}, "did you mean 'genetic'"),
        ({"lock": ["1"]}, "earlier plan"),
    ],
)
def test_a_wrong_option_is_named(option, message):
    with pytest.raises(InputError, match=message):
        solve(hourly(6), model_of(), **option)


class TestReplanning:
    MODEL = model_of({"driving.max": "100min"})
    OLD = (("early", ("s6", "s9")), ("late", ("s7", "s8")))

    def test_a_locked_duty_stays_with_its_name_though_it_is_wasteful(self):
        plan = solve(hourly(6, 7, 8, 9), self.MODEL, start={"lone": ["s7"], "b": ["s6", "s8"]}, lock=["lone"])
        assert held(plan)["lone"] == ["s7"]
        assert (plan.status, plan.duty_count) == ("optimal", 3)

    def test_locked_duties_count_towards_plan_constraints(self):
        model = self.MODEL.with_settings({"duties.exactly": 3})
        assert solve(hourly(6, 7, 8, 9), model, start=dict(self.OLD), lock=["early"]).duty_count == 3

    def test_everything_may_be_locked(self):
        plan = solve(hourly(6, 7, 8, 9), self.MODEL, start=dict(self.OLD), lock=["early", "late"])
        assert (plan.status, plan.cost) == ("optimal", 2)

    def test_kept_connections_are_rewarded_after_a_timetable_change(self):
        plan = solve(hourly(6, 7, 9, 10), self.MODEL, start=dict(self.OLD), keep=0.125)
        assert held(plan) == {"early": ["s6", "s9"], "1": ["s7", "s10"]}
        assert plan.costs.set_index("term").cost["kept connections"] == -0.125

    @pytest.mark.parametrize(
        ("start", "cause"),
        [({"a": ["s6", "gone"]}, "gone is not in the timetable"), ({"a": ["s6", "s7", "s8"]}, "driving.max")],
    )
    def test_a_duty_that_no_longer_holds_cannot_be_locked(self, start, cause):
        with pytest.raises(InputError, match=f"cannot lock: .*{cause}"):
            solve(hourly(6, 7, 8), self.MODEL, start=start, lock=["a"])
