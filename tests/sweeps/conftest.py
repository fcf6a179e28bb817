from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import crewgraph
from crewgraph._clock import MINUTE


@pytest.fixture(scope="session")
def line():
    """Two trains that make two round trips each: two duties."""
    rows = [
        (f"{train}{k}", train, *"WE"[:: 1 - k % 2 * 2], (first + at) * MINUTE, (first + at + 40) * MINUTE)
        for train, first in (("a", 360), ("b", 380))
        for k, at in enumerate((0, 45, 100, 145))
    ]
    table = pd.DataFrame(rows, columns=["segment", "train", "from", "to", "departure", "arrival"])
    return crewgraph.read_segments(table)


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *given):
        self.submitted += 1
        return super().submit(*given)


@pytest.fixture
def executor():
    with Counting(2) as threads:
        yield threads
