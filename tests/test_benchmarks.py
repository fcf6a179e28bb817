"""The benchmark harness and its baselines, on cases that take a moment."""

import json
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

import crewgraph

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT))

from benchmarks import enumeration_baseline, orlib, solving, suite, verifying  # noqa: E402
from benchmarks.__main__ import main  # noqa: E402
from benchmarks.cases import Case, Target  # noqa: E402
from benchmarks.shuttle import shuttle  # noqa: E402

HOUR = 3600


def test_a_target_is_reached_when_duties_and_gap_both_hold():
    steps = [
        crewgraph.Progress(seconds=1, phase="", duties=3),
        crewgraph.Progress(seconds=2, phase="", duties=12, best=12),
        crewgraph.Progress(seconds=3, phase="", duties=10, best=10, bound=9),
        crewgraph.Progress(seconds=4, phase="", duties=10, best=10, bound=9.9),
    ]
    targets = Target(9), Target(9, duties=10), Target(9, duties=10, gap=0.02), Target(9, gap=0)
    assert [solving.seconds_to(target, steps) for target in targets] == [2, 3, 4, None]


def test_only_a_plan_below_the_best_known_cost_is_kept_as_a_record(tmp_path, monkeypatch):
    monkeypatch.setattr(solving, "warm_up", lambda: None)
    line = {"peak_headway": "60min", "off_peak_headway": "60min", "relief": 0}
    case = Case("line", line, "bus", 600, gap=0.5, best_known=1e6)
    cost = solving.measure(case, tmp_path, 0, None, tmp_path)["cost"]
    solving.measure(replace(case, name="tie", best_known=cost), tmp_path, 0, None, tmp_path)
    (record,) = tmp_path.iterdir()
    assert record.name == f"line-{cost:.0f}.csv"
    verified = verifying.verify(case, tmp_path, record, None)
    assert (verified["checked"], verified["cost"]) == ("yes", cost)
    pd.read_csv(record)[1:].to_csv(record, index=False)
    assert verifying.verify(case, tmp_path, record, None)["checked"] == "INCOMPLETE"


def test_the_shuttle_is_worked_by_six_trains():
    segments = shuttle()
    assert (len(segments), segments.train.nunique()) == (2 * (18 * 15 + 6 * 4), 6)


def test_a_ratio_cut_short_by_the_limit_is_only_a_bound():
    ratios = [suite._ratio(6, theirs, 2, ours) for theirs in (True, False) for ours in (True, False)]
    assert ratios == ["3.0", "< 3.0", "> 3.0", None]


def test_enumeration_and_crewgraph_agree_on_invented_files(tmp_path):
    problems = orlib.invent(tmp_path, sizes=(25,))
    costs = enumeration_baseline.measure(problems, 60)["costs"]
    for (path, duties), cost in zip(problems, costs, strict=True):
        model = crewgraph.load_model("orlib", settings={"duties.exactly": duties})
        assert crewgraph.solve(crewgraph.read_segments(path), model).cost == cost


@pytest.mark.skipif(find_spec("ortools") is None, reason="needs the extra `benchmarks`")
def test_cp_sat_keeps_to_the_bus_rules():
    # Twelve hours of trips with short gaps: too much driving, and too few rests, for one duty.
    trips = [(6 * HOUR + 3300 * at, 6 * HOUR + 3300 * at + 3000) for at in range(13)]
    run = suite.apart("cp_sat_baseline.measure", trips, 60, 0)
    table = pd.DataFrame(
        [(str(at), *(f"{t // HOUR}:{t // 60 % 60:02d}" for t in trip)) for at, trip in enumerate(trips)],
        columns=["segment", "departure", "arrival"],
    )
    segments = crewgraph.read_segments(table)
    assert run["status"] == "optimal"
    assert crewgraph.check(segments, [list(map(str, duty)) for duty in run["plan"]], "bus").legal
    assert len(run["plan"]) == crewgraph.solve(segments, "bus").duty_count


def test_the_command_records_each_row_and_goes_on_after_a_failure(tmp_path):
    (tmp_path / "orlib").mkdir()
    path, duties = orlib.invent(tmp_path / "orlib", sizes=(15,))[0]
    (cost,) = enumeration_baseline.measure([(path, duties)], 60)["costs"]
    (tmp_path / "orlib/optima.csv").write_text(f"instance,crews,cost\n{path.stem},{duties},{cost}\n")
    (checker := tmp_path / "strict.py").write_text("import sys; sys.exit('no ' + sys.argv[1])")
    options = ["--rows", "bus-50", "orlib", "--seeds", "0", "--checker", checker, "--results", tmp_path / "r"]
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks", tmp_path, *options], cwd=ROOT, capture_output=True, text=True
    )
    _, failure, baseline, ours = map(json.loads, (tmp_path / "r").read_text().splitlines())
    assert done.returncode == 1
    assert "bus-50.csv" in failure["cause"]
    assert baseline["at the known cost"] == ours["at the known cost"] == 1
    assert ours["checked"] == "REJECTED by strict.py: no orlib"
    assert "| crewgraph, seed 0 | 1 | 1 | 1 |" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--rows", "nothing"], "there is no row"),
        (["no/such"], "not a folder"),
        (["--scale", "0"], "above 0"),
    ],
)
def test_bad_usage_is_named(arguments, cause, capsys):
    with pytest.raises(SystemExit):
        main(arguments)
    assert cause in capsys.readouterr().err
