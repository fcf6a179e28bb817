"""The exception tree. Each message is written for the user and needs no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class CrewgraphError(Exception):
    """Base of every error that crewgraph raises on purpose."""


class InputError(CrewgraphError):
    """A timetable, a plan file or an argument cannot be used as it is."""


class ModelError(CrewgraphError):
    """A model file, a setting or a rule is wrong."""


class SolverError(CrewgraphError):
    """A solver is missing or failed."""


def nearest_hint(word: str, choices: Iterable[str]) -> str:
    """Name the closest of `choices` to a misspelt word, or list them when none is close."""
    options = sorted(choices)
    if close := get_close_matches(word, options, n=1):
        return f"did you mean {close[0]!r}?"
    more = ", ..." if len(options) > 20 else ""
    return f"choose from {', '.join(options[:20])}{more}" if options else "there are none"
