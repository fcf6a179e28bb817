"""The rows of the benchmark. Every measurement gets a fresh process, and this one stays light."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import orlib, overheads, rule_books
from benchmarks.cases import CONTRACTS, GROWTH, PUBLISHED, SYNTHETIC, Case
from benchmarks.tables import Results

_ORLIB_LIMIT = 120
_RECORDS = Path(__file__).parent / "records"
_RULE_BOOKS_A_SEED = 5  # One for each line.


def apart(function: str, *arguments: Any) -> Any:
    """Call `module.function` of this package in a new process, which imports only what that needs."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_call, function, *arguments).result()


def _call(function: str, *arguments: Any) -> Any:
    module, name = function.split(".")
    return getattr(import_module(f"benchmarks.{module}"), name)(*arguments)


@dataclass(frozen=True)
class Suite:
    folder: Path | None
    seeds: list[int]
    scale: float = 1.0
    checker: Path | None = None
    baselines: bool = True
    stop_at_gap: bool = True
    records: Path | None = None

    @property
    def rows(self) -> dict[str, Callable[[Results], None]]:
        cases = {
            case.name: partial(self._case, case)
            for case in ((*PUBLISHED, *CONTRACTS) if self.folder else SYNTHETIC)
        }
        if self.folder:
            cases["rule-books"] = self._rule_books
        others = {"orlib": self._orlib, "growth": self._growth, "help": _help}
        if self.folder:
            others |= {"command": partial(_command, self.folder), "records": self._records}
        return cases | others | {"compile": _compile, "user-rule": _user_rule}

    def _solve(self, case: Case, seed: int) -> Any:
        case = replace(case, time_limit=case.time_limit * self.scale, gap=case.gap * self.stop_at_gap)
        run = apart("solving.measure", case, self.folder, seed, self.checker, self.records)
        return {"limit": case.time_limit} | run

    def _case(self, case: Case, results: Results) -> None:
        runs = []
        for seed in self.seeds:
            runs.append(run := self._solve(case, seed))
            label = {"case": case.name, "seed": seed}
            reached = run.pop("reached")
            results.add("Plans", label | run)
            for target, seconds in zip(case.targets, reached, strict=True):
                wanted = {"kind": "required" if target.required else "aim", "target": str(target)}
                met = seconds is not None and seconds <= target.seconds and run["checked"] == "yes"
                results.add("Targets", label | wanted | {"reached at": seconds, "met": met})
        if case.cp_sat_limit and self.baselines:
            results.add("Against CP-SAT", {"case": case.name} | self._cp_sat(case, runs))

    def _cp_sat(self, case: Case, runs: list[Any]) -> dict[str, Any]:
        if find_spec("ortools") is None:
            return {"status": "not run: install the extra `benchmarks`"}
        trips = apart("solving.trips_of", case, self.folder)
        rival = apart("cp_sat_baseline.measure", trips, case.cp_sat_limit * self.scale, self.seeds[0])
        plan, slowest = rival.pop("plan"), max(run["seconds"] for run in runs)
        checked = apart("solving.check_positions", case, self.folder, plan, self.checker) if plan else None
        ours = all(run["status"] == "optimal" for run in runs)
        ratio = _ratio(rival["seconds"], rival["status"] == "optimal", slowest, ours)
        comparison = {"crewgraph's slowest seed": slowest, "times faster": ratio}
        return rival | {"duties": len(plan) or None, "checked": checked} | comparison

    def _orlib(self, results: Results) -> None:
        limit = _ORLIB_LIMIT * self.scale
        with TemporaryDirectory() as scratch:
            listed = orlib.listed_optima(self.folder / "orlib") if self.folder else {}
            problems, optima = list(listed) or orlib.invent(Path(scratch)), list(listed.values())
            rival = apart("enumeration_baseline.measure", problems, limit) if self.baselines else None
            if rival:
                optima = optima or rival["costs"]
                results.add("OR-Library", {"solver": "enumeration with HiGHS"} | _totals(rival, optima))
            for seed in self.seeds:
                run = apart("orlib.measure", problems, seed, limit, self.checker)
                row = {"solver": f"crewgraph, seed {seed}"} | _totals(run, optima)
                row |= {name: run[name] for name in ("limit held", "checked")}
                if rival:
                    theirs = sum(rival["times"]), None not in rival["costs"]
                    row["times faster"] = _ratio(*theirs, row["seconds"], None not in run["costs"])
                results.add("OR-Library", row)

    def _rule_books(self, results: Results) -> None:
        """Each seed draws other rule books."""
        shown = ("status", "duties", "uncovered", "gap in duties", "first plan", "seconds", "checked")
        runs = []
        for seed in self.seeds:
            for number in range(seed * _RULE_BOOKS_A_SEED, (seed + 1) * _RULE_BOOKS_A_SEED):
                case = rule_books.random_case(number)
                runs.append(self._solve(case, seed))
                results.add(
                    "Random rule books", {"case": case.name} | {name: runs[-1][name] for name in shown}
                )
        results.add("Random rule books in all", rule_books.summary(runs))

    def _records(self, results: Results) -> None:
        for case in CONTRACTS:
            for duties in sorted(_RECORDS.glob(f"{case.name}-*.csv")):
                results.add("Records", apart("verifying.verify", case, self.folder, duties, self.checker))

    def _growth(self, results: Results) -> None:
        shown = ("segments", "duties", "gap", "first plan", "seconds", "limit held", "peak MB", "checked")
        for case in GROWTH:
            run = self._solve(case, self.seeds[0])
            results.add(f"Growth, to a gap of {case.gap:.0%}", {name: run[name] for name in shown})


def _ratio(theirs: float, they_finished: bool, ours: float, we_finished: bool) -> str | None:
    """Times to a proved optimum. One that the time limit cut short gives only a bound on the ratio."""
    if not (they_finished or we_finished):
        return None
    return f"{'' if they_finished == we_finished else '> ' if we_finished else '< '}{theirs / ours:.1f}"


def _totals(run: dict[str, Any], optima: list[float | None]) -> dict[str, Any]:
    proved = [
        (cost, known) for cost, known in zip(run["costs"], optima, strict=False) if None not in (cost, known)
    ]
    return {
        "cases": len(run["costs"]),
        "optimal": sum(cost is not None for cost in run["costs"]),
        "at the known cost": sum(abs(cost - known) < 1e-6 for cost, known in proved) if optima else None,
        "seconds": sum(run["times"]),
        "slowest case": max(run["times"]),
    }


def _overhead(results: Results, what: str, seconds: float, note: str) -> None:
    results.add("Overheads", {"what": what, "seconds": seconds, "note": note})


def _help(results: Results) -> None:
    _overhead(results, "`crewgraph --help`", overheads.command_seconds("--help"), "median of five")


def _command(folder: Path, results: Results) -> None:
    seconds = overheads.command_seconds("solve", str(folder.resolve() / "bus/bus-50.csv"), "--model", "bus")
    _overhead(results, "`crewgraph solve` on bus-50", seconds, "median of five")


def _compile(results: Results) -> None:
    run = apart("overheads.first_solve")
    note = f"{run['whole']:.1f} s with imports and a 5 s search; {'' if run['said so'] else 'NOT '}announced"
    _overhead(results, "compiling, with an empty cache", run["compiling"], note)


def _user_rule(results: Results) -> None:
    run = apart("overheads.user_rule")
    note = (
        f"{run['in Python'] / run['built in']:.2f} times; {'same' if run['same prices'] else 'OTHER'} prices"
    )
    _overhead(results, "exact pricing, spell limit built in", run["built in"], "least of 16")
    _overhead(results, "exact pricing, spell limit as a user's Resource", run["in Python"], note)
