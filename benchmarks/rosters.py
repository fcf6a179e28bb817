"""Measure rostering, beside CP-SAT, and print Markdown tables. Run nothing else meanwhile."""

import runpy
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from benchmarks.options import open_results, parse, parser_of
from benchmarks.suite import apart

if TYPE_CHECKING:  # The process of CP-SAT imports this module again, and must not get crewgraph's HiGHS.
    from crewgraph.rostering import Roster

ROTATING = Path(__file__).parent.parent / "examples" / "rosters" / "rotating_workforce.py"
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
MINUTE, HOUR = 60, 3600
TABLE_SECONDS, ROTATING_SECONDS = 60, 10
LARGE_DUTIES = 1_000


def synthetic_week(weekday_duties: int) -> pd.DataFrame:
    """Duties of 7 to 8 hours, in five waves of sign-on. Saturday has 90% as many, and Sunday 75%."""
    dice, days = np.random.default_rng(0), []
    for day, share in (("weekday", 1), ("saturday", 0.9), ("sunday", 0.75)):
        count = round(weekday_duties * share)
        waves = dice.choice([5.5, 7.5, 13.5, 16, 22], count, p=[0.3, 0.18, 0.25, 0.23, 0.04])
        sign_on = np.clip(dice.normal(waves, 0.8), 4, 23.5)
        hours = {"sign_on": sign_on, "sign_off": sign_on + dice.uniform(7, 8, count)}
        times = {name: (values * HOUR / MINUTE).astype(int) * MINUTE for name, values in hours.items()}
        days.append(pd.DataFrame({"day": day, "duty": range(1, count + 1), **times}))
    return pd.concat(days, ignore_index=True)


def verdict(roster: "Roster", rules: str, source: Path | None, checker: Path | None) -> str:
    """What the built-in checker says, and an outside one if there is any."""
    from crewgraph.rostering import write_roster

    if not roster.legal:
        return "REJECTED" if roster.drivers else "no roster"
    if checker is None:
        return "built-in"
    with TemporaryDirectory() as folder:
        write_roster(roster, folder, printable=False)
        files = source or Path(folder, "week.csv"), Path(folder, "roster.csv")
        ended = subprocess.run([sys.executable, checker, rules, *files], capture_output=True, check=False)
    return "REJECTED by the outside checker" if ended.returncode else "both"


def table_row(name: str, duties: Any, model: str, seconds: float, checker: Path | None) -> dict[str, Any]:
    from crewgraph.rostering import make_roster

    began, legal_after = perf_counter(), []

    def hear(line: str) -> None:
        if "a legal roster" in line:
            legal_after.append(perf_counter() - began)

    roster = make_roster(duties, model, time_limit=seconds, progress=hear)
    return {
        "duties": name,
        "a week": int(roster.duties["count"].sum()),
        "model": model,
        "drivers": roster.drivers,
        "bound": roster.lower_bound,
        "s to these drivers": legal_after[-1] if legal_after else None,
        "drift, min": round(roster.drift / MINUTE),
        "s": roster.seconds,
        "checked": verdict(roster, model, duties if isinstance(duties, Path) else None, checker),
    }


def rotating_row(path: Path, seconds: float, checker: Path | None, *, baseline: bool) -> dict[str, Any]:
    from crewgraph.rostering import check_roster, make_roster

    duties, rules = runpy.run_path(str(ROTATING))["read_instance"](path)
    roster = make_roster(duties, rules, time_limit=seconds)
    row = {"instance": path.stem, "employees": rules["drivers"]["max"], "status": roster.status}
    row |= {"s": roster.seconds, "checked": verdict(roster, "rotating", path, checker)}
    if not baseline:
        return row
    demands = duties.groupby("shift")["count"].apply(list).to_dict()
    peer = apart("cp_sat_rotating.measure", demands, rules, seconds)
    lines = pd.DataFrame(np.reshape(peer["ring"], (-1, len(DAYS))), columns=DAYS)
    if len(lines) and not check_roster(duties, lines, rules).legal:
        row["checked"] = "REJECTED: the roster of CP-SAT"
    over = "" if peer["finished"] else "over "
    ratio = None if roster.status == "incomplete" else f"{over}{peer['seconds'] / roster.seconds:.1f}"
    return row | {"CP-SAT, s": f"{over}{peer['seconds']:.2f}", "CP-SAT / crewgraph": ratio}


def main(arguments: list[str] | None = None) -> int:
    """Return 1 if a checker rejected a roster."""
    from crewgraph.rostering import make_roster

    folder = "holds tables of duties (*.csv) and rotating-*.txt, or rosters/ does"
    parser = parser_of("benchmarks.rosters", __doc__, folder=folder, checker="RULES INPUT ROSTER_CSV")
    given = parse(parser, arguments)
    files = [*given.folder.glob("*.*"), *given.folder.glob("rosters/*.*")] if given.folder else []
    files.sort(key=lambda path: (len(path.name), path.name))
    results = open_results(parser, given)
    baseline = not given.no_baselines and find_spec("ortools") is not None
    make_roster(synthetic_week(4))  # Compiles, or loads what was compiled.

    for path in (path for path in files if path.match("rotating-*.txt")):
        row = rotating_row(path, ROTATING_SECONDS * given.scale, given.checker, baseline=baseline)
        results.add("Rotating workforce", row)
    tables = [(path.stem, path) for path in files if path.suffix == ".csv"]
    size = max(round(LARGE_DUTIES * given.scale), 4)
    for name, duties in [*tables, (f"synthetic, {size:,} a day", synthetic_week(size))]:
        for model in ("six-day", "five-day"):
            results.add(
                "Tables of duties", table_row(name, duties, model, TABLE_SECONDS * given.scale, given.checker)
            )
    print(results.markdown())
    return 0 if results.sound else 1


if __name__ == "__main__":
    sys.exit(main())
