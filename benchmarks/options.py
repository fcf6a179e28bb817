"""The options that the benchmarks of plans and of rosters share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from benchmarks.tables import Results


def parser_of(module: str, description: str | None, *, folder: str, checker: str) -> ArgumentParser:
    """`folder` says what the data folder holds, and `checker` names the script's arguments."""
    parser = ArgumentParser(f"python -m {module}", description=description)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help=folder)
    add("--scale", type=float, default=1.0, help="multiplies time limits and synthetic weeks, and no target")
    add("--checker", type=Path, metavar="SCRIPT", help=f"is called as SCRIPT {checker}")
    add("--results", type=Path, default="benchmark-results.jsonl", metavar="FILE", help="rows are appended")
    add("--no-baselines", action="store_true", help="leave out the other solvers")
    return parser


def parse(parser: ArgumentParser, arguments: list[str] | None) -> Namespace:
    given = parser.parse_args(arguments)
    if given.folder and not given.folder.is_dir():
        parser.error(f"{given.folder} is not a folder")
    if given.checker and not given.checker.is_file():
        parser.error(f"{given.checker} is not a file")
    if not given.scale > 0:
        parser.error("--scale must be above 0")
    return given


def open_results(parser: ArgumentParser, given: Namespace) -> Results:
    try:
        return Results(given.results)
    except OSError as error:
        parser.error(f"{given.results}: cannot be written: {error.strerror}")
