"""Measure crewgraph and two baselines, and print Markdown tables. Run nothing else meanwhile."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from benchmarks.suite import Suite
from benchmarks.tables import Results


def _parser() -> ArgumentParser:
    parser = ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="holds lines/, bus/ and orlib/; default: synthetic lines")
    add("--rows", nargs="+", metavar="ROW", help="default: all that --list shows")
    add("--list", action="store_true", help="list the rows and stop")
    add("--seeds", nargs="+", type=int, default=[0, 1, 2], metavar="N", help="default: 0 1 2")
    add("--scale", type=float, default=1.0, help="multiplies every time limit, and no target")
    add("--checker", type=Path, metavar="SCRIPT", help="is called as SCRIPT MODEL SEGMENTS DUTIES_CSV")
    add("--results", type=Path, default="benchmark-results.jsonl", metavar="FILE", help="rows are appended")
    add("--no-baselines", action="store_true", help="leave out CP-SAT and enumeration")
    add("--no-gap", action="store_true", help="go on past a row's required gap, towards its aim")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Return 1 if a row failed to run or a checker rejected a plan."""
    parser = _parser()
    given = parser.parse_args(arguments)
    if given.folder and not given.folder.is_dir():
        parser.error(f"{given.folder} is not a folder")
    if given.checker and not given.checker.is_file():
        parser.error(f"{given.checker} is not a file")
    if not given.scale > 0 or min(given.seeds) < 0:
        parser.error("--scale must be above 0, and seeds from 0 up")
    checker = given.checker and given.checker.resolve()
    rows = Suite(
        given.folder, given.seeds, given.scale, checker, not given.no_baselines, not given.no_gap
    ).rows
    if unknown := [name for name in given.rows or () if name not in rows]:
        parser.error(f"there is no row {unknown[0]!r}; choose from {', '.join(rows)}")
    if given.list:
        print("\n".join(rows))
        return 0
    try:
        results = Results(given.results)
    except OSError as error:
        parser.error(f"{given.results}: cannot be written: {error.strerror}")
    for name in given.rows or rows:
        try:
            rows[name](results)
        except KeyboardInterrupt:
            results.add("Failures", {"row": name, "cause": "interrupted"})
            break
        except Exception as error:  # One failed row spoils no other.
            results.add("Failures", {"row": name, "cause": f"{type(error).__name__}: {error}"})
    print(results.markdown())
    return 0 if results.sound else 1


if __name__ == "__main__":
    sys.exit(main())
