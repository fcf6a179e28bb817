"""Loading, overriding and refusing model files."""

import pickle
import re
from pathlib import Path

import pytest
from by_hand import judge, line
from random_cases import model_of

from crewgraph import ModelError, load_model
from crewgraph.rules.book import RuleBook
from crewgraph.rules.loading import load_rules, shipped_models
from crewgraph.rules.overrides import parse_assignment
from crewgraph.rules.typos import unknown_places

LINE = line("a T1 Alpha 06:00 Beta 06:40", "b T1 Beta 06:45 Alpha 07:35", line=["red", "red"])


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
        return load_model(tmp_path / "mine.toml")

    return load


@pytest.mark.parametrize("name", ["metro", "zhang-chen", "delhi-pink", "bus", "orlib"])
def test_a_shipped_model_survives_its_own_settings(name):
    model = load_model(name)
    assert (model.name, name in shipped_models()) == (name, True)
    assert model.with_settings({}) == model == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[spell]\nmaxx = "2h"', "spell: unknown key 'maxx'; did you mean 'max'?"),
        ('[spel]\nmax = "2h"', "unknown key 'spel'; did you mean 'spell'?"),
        ('max_gap = "2h"', "did you mean 'connection.max_gap'?"),
        ("[spell]\nmax = 120", "spell.max: 120 has no unit"),
        ('[spell]\nmax = "two hours"', "spell.max: 'two hours' is not a duration"),
        ('[spell]\nmax = "-2h"', "is not a duration"),
        (f'[spell]\nmax = "{"9" * 400}h"', "leave a limit out"),
        ("[spell]\nmax = 2h", "'max = 2h'; durations, times and names need straight quotes"),
        ("# nothing", "it holds no settings"),
        ('spell = "2h"', "spell: this is a table of settings"),
        ('[meals]\nwindows = ["11:00"]', "meals.windows[1]: '11:00' is not a period"),
        ('[meals]\nwindows = ["23:00-01:00"]', 'write "23:00-25:00"'),
        ('[[by_start]]\nmax_spread = "7h"', "by_start[1].periods: this setting is missing"),
        ("[cost]\nduty = nan", "cost.duty"),
        ("[duties]\nmax = -1", "duties.max"),
        ("format_version = 2", "this crewgraph reads version 1"),
        ('[driving]\nmin = "7h"\nmax = "6h"', "driving.min (7h) contradicts driving.max (6h)"),
        ("[duties]\nexactly = 3\nmin = 4", "duties.min (4) contradicts duties.exactly (3)"),
        ('[meals]\nwindows = "11:00-11:20"', "meals.length (30min) contradicts meals.windows (11:00-11:20)"),
        ("[duty_types.a]\nmin_count = 3\nmax_count = 2", "a.min_count contradicts duty_types.a.max_count"),
        ("[duty_types]\na.min_share = 0.6\nb.min_share = 0.6", "add up to more than 1"),
        ('[stations.districts]\neast = ["A"]\nwest = ["A"]', "'A' is in both 'east' and 'west'"),
        ('[stations.aliases]\nA = "B"\nB = "C"', "itself an alias"),
        ('duty_types.a.max_spell = "1h"\nsoft.spell.max.fixed = 1', "spell.max must stay hard"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_cause(load, text, message):
    with pytest.raises(ModelError, match=f"mine.toml: .*{re.escape(message)}"):
        load(text)


def test_all_faults_are_reported_together(load):
    with pytest.raises(ModelError, match=r"(?s)spell\.max.*driving\.min"):
        load("spell.max = 2\ndriving.min = 3")


@pytest.mark.parametrize("way_out", ["soft.driving.min.fixed = 1", 'duty_types.any.max_driving = "8h"'])
def test_limits_that_do_not_bind_every_duty_are_no_contradiction(load, way_out):
    assert load(f'driving.min = "7h"\ndriving.max = "6h"\n{way_out}').name == "mine"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_windows(load, encoding):
    assert load('name = "一号线"\r\n[spell]\r\nmax = "1.5h"\r\n', encoding).name == "一号线"


def test_old_line_ends_and_no_break_spaces(load):
    assert load('[spell]\rmax =\xa0"1h\xa030min"\r').settings["spell"] == {"max": "1h 30min"}


def test_an_unmarked_code_page_is_not_guessed(load):
    with pytest.raises(ModelError, match="line 2 is not UTF-8"):
        load('\nname = "一号线"', "gbk")


def test_a_soft_rule_needs_no_quotes(load):
    assert load("[soft.spell.max]\nfixed = 1") == load('[soft."spell.max"]\nfixed = 1')


@pytest.mark.parametrize(
    ("soft", "message"),
    [
        ({"soft.spell.maks.fixed": 1}, "no rule 'spell.maks'; did you mean 'spell.max'"),
        ({"soft.connection.overlap.fixed": 1}, "no rule 'connection.overlap'"),
        ({"soft.cost.efficiency.fixed": 1, "cost.efficiency": 1}, "no rule 'cost.efficiency'"),
        ({"soft.spell.max.per_unit": 1}, "priced per_minute, not per_unit"),
    ],
)
def test_only_a_limit_in_force_can_be_soft(soft, message):
    with pytest.raises(ModelError, match=message):
        judge(LINE, "a", {"spell.max": "2h"} | soft)


@pytest.mark.parametrize("source", ["metor", Path("absent.toml"), "x" * 5000, {"spell": {}}, None])
def test_no_such_model(source):
    with pytest.raises(ModelError, match="shipped"):
        load_model(source)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("k=2h", "2h"),
        ("k = 3", 3),
        ("k=true", True),
        ("k=none", None),
        ("k=[A, B]", ["A", "B"]),
        ('k=["A"]', ["A"]),
    ],
)
def test_an_assignment_is_toml_or_plain_text(text, value):
    assert parse_assignment(text) == ("k", value)


def test_overrides_set_and_unset_and_change_nothing_else():
    metro, meals = load_model("metro"), {"windows": "11:00-14:00"}
    changes = {"spell.max": None, "cost.change": None, "meals": meals, "meals.length": "1h", "spread.min": 0}
    changed = metro.with_settings(changes).settings
    assert "max" not in changed["spell"]
    assert (changed["meals"], changed["spread"]["min"]) == (
        {"length": "1h", "windows": ["11:00-14:00"]},
        "0min",
    )
    assert (metro, meals) == (load_model("metro"), {"windows": "11:00-14:00"})
    with pytest.raises(ModelError, match="did you mean 'max'"):
        metro.with_settings({"spell.maxx": None})


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("\n1 / 0", "line 2: ZeroDivisionError"),
        ("rules = [", "line 1: SyntaxError"),
        ("rule = 1", "list of rules"),
    ],
)
def test_a_faulty_file_of_rules(tmp_path, code, message):
    (tmp_path / "mine.py").write_text(code)
    with pytest.raises(ModelError, match=message):
        load_rules(tmp_path / "mine.py")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("stations.aliases", {"Alfa": "Beta"}),
        ("stations.districts.west", ["Alfa", "Beta"]),
        ("stations.travel", [{"between": ["Alfa", "Beta"], "time": "5min"}]),
        ("knowledge.homes", {"Alfa": ["red"]}),
        *((f"{table}.stations", ["Alfa"]) for table in ("sign_on", "sign_off", "meals", "breaks")),
        ("connection.change_at", ["Alfa"]),
    ],
)
def test_a_place_that_the_timetable_lacks_is_pointed_out(key, value):
    (sentence,) = unknown_places(RuleBook(LINE, model_of({key: value})))
    assert sentence == f"{key} names 'Alfa', which is not in the timetable; did you mean 'Alpha'?"


def test_aliases_and_districts_are_known_places():
    stations = {"aliases": {"Alpha": "Depot"}, "districts": {"west": ["Depot"]}}
    settings = {
        "stations": stations,
        "sign_on.stations": ["Alpha", "Depot", "west"],
        "knowledge.homes.west": "red",
    }
    assert unknown_places(RuleBook(LINE, model_of(settings))) == []
    (sentence,) = unknown_places(RuleBook(LINE, model_of(settings | {"knowledge.homes.west": "redd"})))
    assert sentence.endswith("did you mean 'red'?")
