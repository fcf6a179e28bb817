"""The timetable that is small enough to solve by hand."""

from importlib.resources import as_file, files

import pandas as pd

from crewgraph.rules.loading import load_model
from crewgraph.rules.model import Model
from crewgraph.timetable import read_segments


def example() -> tuple[pd.DataFrame, Model]:
    """Ten made-up segments, and a model with round numbers.

    The relaxation is fractional, and the best plan needs a branch on the number of duties and
    another on a connection.

    Examples
    --------
    >>> segments, model = example()
    >>> len(segments), model
    (10, <Model lesson>)
    """
    assets = files("crewgraph.learn") / "assets"
    with as_file(assets / "example.csv") as timetable, as_file(assets / "example.toml") as model:
        return read_segments(timetable), load_model(model)
