"""crewgraph explain"""

from typing import Annotated

import typer

from crewgraph.cli.modelling import Modelling
from crewgraph.cli.reading import Input, Reading
from crewgraph.cli.terminal import say


def explain(
    source: Input,
    first: Annotated[
        str | None, typer.Argument(metavar="A", help="A segment: can it be covered, and if not, why?")
    ] = None,
    second: Annotated[str | None, typer.Argument(metavar="B", help="Another: can it follow A?")] = None,
    *,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Say why B cannot follow A, or a segment cannot be covered."""
    from crewgraph import explain

    model = modelling.load()
    segment, after = (first, None) if second is None else (second, first)
    say(explain(reading.read(source), model, segment=segment, after=after))
