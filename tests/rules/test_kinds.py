"""Rules written in Python: what each kind means, and what is refused."""

import numpy as np
import pytest
from by_hand import breaches, edges, judge, line
from random_cases import model_of

from crewgraph import ModelError, load_model
from crewgraph.rules import (
    ConnectionRule,
    Cost,
    DutyPredicate,
    DutyType,
    EndsRule,
    Penalty,
    PlanConstraint,
    Resource,
    Rule,
)

LINE = line(
    "a T1 A 06:00 B 06:40",
    "b T1 B 06:45 A 07:35",
    "c T2 A 07:50 B 08:20",
    km=["4", "", "7.5"],
    note=["x", "y", "z"],
)


def km(segments):
    return segments.number("km")


@pytest.mark.parametrize(
    ("rule", "found"),
    [
        (ConnectionRule("r", allow=lambda c: c.stay), [("no", "yes")]),
        (
            ConnectionRule("r", value=lambda c: c.gap, min="20min", where=lambda c: c.stay),
            [("5min", "at least 20min")],
        ),
        (Resource("r", segment=km, connection=1, first=10, last=100, max=123), [("123.5", "at most 123")]),
        (Resource("r", segment=km, connection=1, reset=lambda c: ~c.stay, min=6), [("5", "at least 6")]),
        (Resource("r", segment=1, cap=lambda c: np.where(c.stay, 5, 1)), [("2", "at most 1")]),
        (Resource("r", segment=1, max=lambda e: km(e.first) / 2), [("3", "at most 2")]),
        (EndsRule("r", value=lambda e: e.spread, max="2h"), [("2h 20min", "at most 2h")]),
        (EndsRule("r", allow=lambda e: e.last["note"] == "z"), []),
        (DutyPredicate("r", value=lambda duty: len(set(duty.train)), max=1), [("2", "at most 1")]),
        (DutyPredicate("r", allow=lambda duty: "".join(duty["note"]) == "xyz"), []),
        (PlanConstraint("r", segment=km, connection=1, duty=10, max=20), [("23.5", "at most 20")]),
    ],
)
def test_what_each_kind_measures(rule, found):
    assert breaches(LINE, "a b c", {}, rule) == [("r", *one) for one in found]


def test_costs_and_penalties_are_listed_by_name():
    plan = judge(
        LINE,
        "a b c",
        {},
        Cost("all", segment=km, connection=-1, duty=lambda e: 2 * (e.type == "mixed")),
        DutyType("mixed", having=lambda c: ~c.stay, ends=lambda e: e.spread > 3600),
        Resource("rate", segment=1, cost_per_spread=8400),
        Resource("soft", segment=1, max=1, penalty=Penalty(fixed=1, per_unit=0.25)),
    )
    assert dict(plan.costs.to_numpy()) == {"cost.duty": 1, "all": 11.5, "rate": 3, "soft": 1.5}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ConnectionRule("r"), "give either allow="),
        (lambda: EndsRule("r", value=len), "give either allow="),
        (lambda: EndsRule("r", allow=len, max=1), "give either allow="),
        (lambda: Resource("r", max=1), "nothing adds"),
        (lambda: Cost("r"), "nothing adds"),
        (lambda: Resource("r", segment=1, min=2, max=1), "min is above its max"),
        (lambda: Resource("r", segment=1, max="soon"), "not a duration"),
        (lambda: Resource("r", segment=1, max=[1]), "not a number"),
        (lambda: Resource("r", segment=1, max=float("nan")), "NaN"),
        (lambda: Resource("r", segment=1, max=1, penalty=2), r"Penalty\(fixed"),
        (lambda: Resource("r", segment=1, max=1, penalty=Penalty(fixed=-1)), "not negative"),
        (lambda: Resource("r", segment=1, max=1, penalty=Penalty(fixed="1")), "finite number"),
        (lambda: Resource("r", segment=1, reset=len, min=len), "only a hard max"),
        (lambda: Resource("r", segment=1, reset=len, max=len, penalty=Penalty()), "only a hard max"),
        (lambda: Resource("r", segment=1, reset=len, cost_per_spread=1), "never reset"),
        (lambda: PlanConstraint("r", duty=1), "needs a min or a max"),
    ],
)
def test_a_malformed_rule_is_refused_at_once(make, cause):
    with pytest.raises(ModelError, match=f"rule 'r': .*{cause}"):
        make()


def write_to_gap(c):
    c.gap[:] = 0


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (
            Resource("r", segment=lambda s: 5 - km(s), max=1),
            "adds -2.5; labelling needs amounts that never fall",
        ),
        (Cost("r", segment=lambda s: s.duration * np.inf), "must be finite"),
        (Cost("r", segment=lambda s: s.duration - s.duration.mean()), "that item alone"),
        (Cost("r", segment=lambda s: s["kms"]), "no column 'kms'; did you mean 'km'"),
        (Cost("r", segment=lambda s: s.number("note")), "column 'note' of segment a is 'x', not a number"),
        (Cost("r", segment=lambda s: s.train), "one number or truth value"),
        (Cost("r", segment=lambda s: None), "NaN or nothing"),
        (Cost("r", segment=lambda s: s.gap), "raised AttributeError"),
        (EndsRule("r", allow=lambda e: e.spread > 0 and e.spread < 9), "whole arrays; use &"),
        (Cost("r", connection=write_to_gap), "read-only"),
    ],
)
def test_a_faulty_function_is_refused_by_name(rule, cause):
    with pytest.raises(ModelError, match=f"rule 'r': .*{cause}"):
        judge(LINE, "a b c", {}, rule)


def test_a_function_is_not_asked_about_pairs_that_the_settings_forbid():
    minutes = {("A", "A"): 5, ("B", "B"): 5}
    rule = ConnectionRule(
        "r",
        value=lambda c: c.gap / 60,
        min=lambda c: [minutes[k] for k in zip(c.before.destination, c.after.origin, strict=True)],
    )
    assert edges(LINE, {}, rule) == {"ab", "bc"}


def test_names_are_unique_but_free():
    with pytest.raises(ModelError, match=r"2 rules are named 'cost\.duty'"):
        judge(LINE, "a", {}, Cost("cost.duty", duty=1))
    assert edges(LINE, {}, ConnectionRule("connection.max_gap", value=lambda c: c.gap, max="5min")) == {"ab"}


@pytest.mark.parametrize("thing", [Rule("r"), len, "spell.max"])
def test_only_rules_can_be_added(thing):
    with pytest.raises(ModelError, match="is not a rule"):
        model_of({}, thing)


def test_one_rule_needs_no_list():
    assert repr(load_model("bus", rules=Cost("extra", duty=1))) == "<Model bus + extra>"
