"""The options of every command that searches for plans."""

from dataclasses import dataclass
from math import isfinite
from typing import Annotated, Literal

import typer

from crewgraph.cli.options import option
from crewgraph.errors import InputError

Method = Literal["default", "improved", "traditional", "genetic"]


def _fraction(text: str | float) -> float:
    try:
        value = float(text[:-1]) / 100 if isinstance(text, str) and text.endswith("%") else float(text)
    except ValueError:
        value = -1.0
    if not 0 <= value < 1:
        raise typer.BadParameter(f"{text} is not a fraction below 1; write one percent as 0.01 or 1%")
    return value


@dataclass(frozen=True)
class Searching:
    """The keywords that `solve` and `sweep` share."""

    time_limit: Annotated[float, option("--time-limit", "S", "Seconds for one solve.")] = 60
    seed: Annotated[int, option("--seed", "N", "The seed of the random choices.", min=0)] = 0
    gap: Annotated[
        float,
        option("--gap", "G", "Stop this close to the lower bound: 0.01 or 1%.", parser=_fraction),
    ] = 0.0
    method: Annotated[
        Method,
        option("--method", "NAME", "default, or the paper's improved, traditional or genetic."),
    ] = "default"
    solver: Annotated[
        str | None,
        option("--solver", "NAME", "A Pyomo solver for the master. Default: the built-in engines."),
    ] = None

    def __post_init__(self) -> None:
        if not (isfinite(self.time_limit) and self.time_limit > 0):
            raise InputError(f"--time-limit {self.time_limit:g}: give a number of seconds above 0")
