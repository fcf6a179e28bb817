import pandas as pd
import pytest

import crewgraph

ROWS = [
    ("007", "T1", "北京南", "09:30", "天津", "10:20"),
    ("=1+1", "T1", "天津", "10:24", "北京南", "11:10"),
    ("c", "T2", "北京南", "11:50", "=HYPERLINK(1)", "12:40"),
    ("d", "T3", "=HYPERLINK(1)", "12:55", "北京南", "13:45"),
    ("e", "T4", "<r>x</r>", "23:00", "天津", "24:00"),
    ("f", "T4", "天津", "24:05", "<r>x</r>", "25:00"),
]


@pytest.fixture(scope="session")
def awkward_line():
    columns = ["segment", "train", "from", "departure", "to", "arrival"]
    return crewgraph.read_segments(pd.DataFrame(ROWS, columns=columns))


@pytest.fixture(scope="session")
def plan(awkward_line):
    model = crewgraph.load_model("metro", settings={"driving.min": "1h"})
    judged = crewgraph.check(awkward_line, {"@day": ["007", "=1+1", "c", "d"], "night": ["e", "f"]}, model)
    assert judged.legal
    return judged
