"""Measure crewgraph and two baselines, and print Markdown tables. Run nothing else meanwhile."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from benchmarks.options import open_results, parse, parser_of
from benchmarks.suite import Suite


def _parser() -> ArgumentParser:
    folder = "holds lines/, bus/ and orlib/; default: synthetic lines"
    parser = parser_of("benchmarks", __doc__, folder=folder, checker="MODEL SEGMENTS DUTIES_CSV")
    add = parser.add_argument
    add("--rows", nargs="+", metavar="ROW", help="default: all that --list shows")
    add("--list", action="store_true", help="list the rows and stop")
    add("--seeds", nargs="+", type=int, default=[0, 1, 2], metavar="N", help="default: 0 1 2")
    add("--no-gap", action="store_true", help="go on past a row's required gap, towards its aim")
    add("--records", type=Path, metavar="FOLDER", help="gets the duties of plans below the best known cost")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Return 1 if a row failed to run or a checker rejected a plan."""
    parser = _parser()
    given = parse(parser, arguments)
    if min(given.seeds) < 0:
        parser.error("seeds must be from 0 up")
    checker = given.checker and given.checker.resolve()
    rows = Suite(
        given.folder,
        given.seeds,
        given.scale,
        checker,
        not given.no_baselines,
        not given.no_gap,
        given.records,
    ).rows
    if unknown := [name for name in given.rows or () if name not in rows]:
        parser.error(f"there is no row {unknown[0]!r}; choose from {', '.join(rows)}")
    if given.list:
        print("\n".join(rows))
        return 0
    results = open_results(parser, given)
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
