from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import crewgraph

COLUMNS = ["segment", "train", "from", "departure", "to", "arrival"]


@pytest.fixture(scope="session")
def shuttle():
    """Two trains between A and B. Under "metro", a1 -> b2 is too short a change, and a1 -> b4 is a meal."""
    rows = [
        ("a1", "T1", "A", "10:00", "B", "10:40"),
        ("a2", "T1", "B", "10:45", "A", "11:25"),
        ("a3", "T1", "A", "11:40", "B", "12:20"),
        ("b1", "T2", "A", "10:01", "B", "10:41"),
        ("b2", "T2", "B", "10:43", "A", "11:23"),
        ("b3", "T2", "A", "11:25", "B", "12:05"),
        ("b4", "T2", "B", "12:09", "A", "12:49"),
    ]
    return crewgraph.read_segments(pd.DataFrame(rows, columns=COLUMNS))


@pytest.fixture(scope="session")
def lenient():
    return crewgraph.load_model("metro").with_settings({"spell.max": "3h"})


@pytest.fixture(scope="session")
def legal(shuttle, lenient):
    return crewgraph.check(shuttle, {"early": ["a1", "a2", "a3"], "late": ["b1", "b2", "b3", "b4"]}, lenient)


@pytest.fixture(scope="session")
def solved(legal):
    """The legal plan, with a bound and a history that begins as wildly as a real one."""
    cost, nan = legal.cost, np.nan
    history = pd.DataFrame(
        [
            (0.1, "root", 1, 5e6, -4e7, nan),
            (0.4, "root", 2, cost * 0.97, cost * 0.5, nan),
            (0.6, "root", 3, cost * 0.9, cost * 0.9, nan),
            (1.0, "dive", 4, nan, cost * 0.9, cost),
        ],
        columns=legal.history.columns,
    )
    return replace(legal, lower_bound=cost * 0.9, history=history)


@pytest.fixture(scope="session")
def broken(shuttle):
    return crewgraph.check(shuttle, {"x": ["a1", "b2", "b3"], "y": ["b1", "a2", "nowhere"]}, "metro")


@pytest.fixture(scope="session")
def empty(shuttle):
    return crewgraph.check(shuttle, [], "metro")


@pytest.fixture(scope="session")
def bus(shuttle):
    return crewgraph.check(shuttle[["segment", "departure", "arrival"]], [["a1", "a2"]], "bus")


@pytest.fixture(scope="session")
def awkward():
    """Ids, trains and stations that mean something to DOT, HTML, CSV or JavaScript."""
    ids = ["a:b:n", 'say "hi", ok', "back\\N\\", "<b>x</b>", "乘务片段", "R&amp;D", "__proto__", "007"]
    stations = ["</script><img src=x onerror=alert(1)>", "<u>人民广场</u>"]
    rows = [
        (name, "<i>'1'</i>", stations[at % 2], f"{6 + at}:00", stations[1 - at % 2], f"{6 + at}:45")
        for at, name in enumerate(ids)
    ]
    return crewgraph.read_segments(pd.DataFrame(rows, columns=COLUMNS))
