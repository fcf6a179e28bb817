"""Saving and loading plans, and the stored files that every release must open."""

import json
import pickle
from pathlib import Path

import pytest
from by_hand import judge, line
from pandas.testing import assert_frame_equal

from crewgraph import InputError, check, load_model, load_plan
from crewgraph.rules import Cost

STORED = Path(__file__).parent / "version_1"
TABLES = ("segments", "duties", "activities", "figures", "costs", "breaches", "rules", "history")
LINE = line("007 T1 莘庄 06:00 B 07:00", "NA T1 B 07:02 莘庄 07:50", "1e3 T2 B 09:00 B 10:00", km=[1.5, 2, 3])


def assert_same(plan, other):
    for name in TABLES:
        assert_frame_equal(getattr(plan, name), getattr(other, name))
    for name in ("status", "cost", "lower_bound", "seconds", "uncovered", "notes"):
        assert getattr(plan, name) == getattr(other, name)
    assert plan.model.settings == other.model.settings


@pytest.mark.parametrize("duties", ["007 NA | 1e3", "007 1e3 stray", ""])
def test_a_plan_comes_back_as_it_was(tmp_path, duties):
    plan = judge(LINE, duties, {"spread.max": "2h"})
    plan.save(tmp_path / "plan.json")
    assert_same(load_plan(tmp_path / "plan.json"), plan)
    assert_same(pickle.loads(pickle.dumps(plan)), plan)


def test_a_plan_opens_without_its_python_rules(tmp_path):
    judge(LINE, "007 NA", {}, Cost("mine", duty=lambda e: 2)).save(tmp_path / "plan.json")
    plan = load_plan(tmp_path / "plan.json")
    assert (plan.cost, plan.model.rules, plan.rules.rule.iloc[-1]) == (3, (), "mine")


def test_a_version_1_plan_opens_and_still_means_the_same(tmp_path):
    plan, model = load_plan(STORED / "plan.json"), load_model(STORED / "model.toml")
    assert (plan.status, plan.duty_count, plan.notes, plan.model) == ("feasible", 2, ("A note.",), model)
    assert plan.duties.role.tolist().count("passenger") == 2
    again = check(plan.segments, plan, model)
    assert again.legal
    assert again.cost == pytest.approx(plan.cost)
    plan.save(tmp_path / "plan.json")
    assert_same(load_plan(tmp_path / "plan.json"), plan)
    json.loads((tmp_path / "plan.json").read_bytes(), parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "not a saved plan"),
        (lambda text: "[]", "not a saved plan"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2', 1), "reads version 1"),
        (lambda text: text.replace('"figures"', '"other"'), "damaged"),
        (lambda text: text.replace('"hard"', '"other"'), "damaged"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, damage, message):
    (tmp_path / "plan.json").write_text(damage((STORED / "plan.json").read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=f"plan.json: .*{message}"):
        load_plan(tmp_path / "plan.json")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.json: cannot be read"):
        load_plan(tmp_path / "absent.json")
