"""A solve can be watched, stopped, and run beside others."""

import json
import pickle
import signal
import subprocess
import sys
from dataclasses import asdict
from threading import Event
from types import SimpleNamespace

import pytest
from pyomo.opt import TerminationCondition

from crewgraph import SolverError, check, solve, synthetic_line
from crewgraph.master.external import External, find_solver

LINE = synthetic_line(peak_headway="15min", off_peak_headway="20min", relief=0)


def test_progress_gives_the_best_duties_and_an_event_stops_the_solve():
    stop, heard = Event(), []

    def stop_at_first_plan(news):
        heard.append(news)
        if news.best is not None:
            stop.set()

    line = synthetic_line()
    plan = solve(line, time_limit=600, progress=stop_at_first_plan, stop=stop)
    assert plan.legal and any("interrupted" in note for note in plan.notes)
    first = next(news for news in heard if news.best is not None)
    then = check(line, first.best_duties())
    assert then.legal and then.cost == pytest.approx(first.best)
    early = next(news for news in heard if news.phase == "start")
    assert len(check(line, early.best_duties()).uncovered) == early.uncovered
    assert pickle.loads(pickle.dumps(first)).best_duties().equals(first.best_duties())
    assert json.loads(json.dumps(asdict(first)))["best"] == first.best


def test_a_solve_stopped_at_once_keeps_its_start_with_the_names_of_locked_duties():
    earlier = solve(LINE, gap=0.5).duties
    earlier = earlier.assign(duty="old " + earlier.duty)
    (stop := Event()).set()
    heard = []
    plan = solve(LINE, start=earlier, lock=["old 1"], stop=stop, progress=heard.append)
    assert plan.legal
    best = heard[-1].best_duties()
    assert list(best.segment[best.duty == "old 1"]) == list(earlier.segment[earlier.duty == "old 1"])


def test_ctrl_c_before_the_search_begins_still_gives_a_plan():
    def lock_nothing():
        signal.raise_signal(signal.SIGINT)
        yield from ()

    plan = solve(synthetic_line(), time_limit=600, lock=lock_nothing())
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert any("interrupted" in note for note in plan.notes)


def test_a_solver_that_dies_of_the_same_ctrl_c_costs_no_plan(monkeypatch):
    def die(master):
        stop.set()
        raise SolverError("killed")

    stop = Event()
    monkeypatch.setattr(External, "solve", die)
    plan = solve(LINE, solver="highs", stop=stop)
    assert plan.duty_count and any("interrupted" in note for note in plan.notes)


def test_a_solver_that_stops_short_of_the_optimum_is_an_error(monkeypatch):
    kind = type(find_solver("highs"))
    solve_in_full = kind.solve

    def stop_short(solver, master):
        solve_in_full(solver, master)
        return SimpleNamespace(
            solver=SimpleNamespace(termination_condition=TerminationCondition.maxTimeLimit)
        )

    monkeypatch.setattr(kind, "solve", stop_short)
    with pytest.raises(SolverError, match="maxTimeLimit"):
        solve(LINE, solver="highs")


SIDE_BY_SIDE = """
from concurrent.futures import ThreadPoolExecutor
from crewgraph import solve, synthetic_line

line = synthetic_line(peak_headway="30min", off_peak_headway="40min", relief=0)
with ThreadPoolExecutor(4) as pool:
    plans = list(pool.map(lambda solver: solve(line, solver=solver, gap=0.1), ["highs", None] * 2))
print(*(plan.cost for plan in plans))
"""


def test_solves_share_a_process():
    # In a process of its own, a deadlock fails this test and not the whole run.
    costs = subprocess.check_output([sys.executable, "-c", SIDE_BY_SIDE], timeout=600).split()
    assert len(costs) == 4 and costs[:2] == costs[2:]
