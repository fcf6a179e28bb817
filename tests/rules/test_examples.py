"""The scripts in examples/rules run, and serve as files of rules."""

import runpy
from pathlib import Path

import pytest

from crewgraph.rules.kinds import KINDS, DutyType
from crewgraph.rules.loading import load_rules

SCRIPTS = sorted((Path(__file__).parents[2] / "examples" / "rules").glob("*.py"))


def test_each_kind_has_a_file_that_loads_without_solving(capsys):
    assert {type(rule) for script in SCRIPTS for rule in load_rules(script)} == set(KINDS) - {DutyType}
    assert not capsys.readouterr().out


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_the_demonstration_plans_under_its_rules(script, capsys):
    names = runpy.run_path(str(script), run_name="__main__")
    assert names["plan"].legal
    assert {rule.name for rule in names["rules"]} <= set(names["plan"].rules.rule)
    assert capsys.readouterr().out.count(" duties, ") == 2
