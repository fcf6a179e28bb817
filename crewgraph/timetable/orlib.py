"""OR-Library's crew scheduling files (Beasley and Cao, 1996)."""

import re

import pandas as pd

from crewgraph._clock import MINUTE
from crewgraph.timetable import limits
from crewgraph.timetable.faults import Faults
from crewgraph.timetable.validate import check_segments

_OPENING = re.compile(r"\s*\d+[ \t]+\d+[ \t]*[\r\n]\s*\d+[ \t]+\d+[ \t]*(?:[\r\n]|$)")


def is_orlib(text: str) -> bool:
    """A file opens with the task count and the time limit, then the first task's start and finish."""
    return _OPENING.match(text) is not None


def read_orlib(text: str, faults: Faults, notes: list[str]) -> pd.DataFrame:
    (_, (size, limit)), *lines = [
        (row, words) for row, words in enumerate(map(str.split, text.splitlines()), 1) if words
    ]
    count = int(size[:12])
    limits.check_rows(count, faults.name)
    if len(lines) < count:
        raise faults.error(f"an OR-Library file that announces {count} tasks, but ends after {len(lines)}")
    for row, words in lines[:count]:
        if len(words) != 2 or not all(word.isdecimal() and len(word) < 10 for word in words):
            faults.add(row, f"expected the start and finish minutes of one of the {count} OR-Library tasks")
    successors: dict[str, list[str]] = {str(task): [] for task in range(1, count + 1)}
    for row, words in lines[count:]:
        if len(words) == 3 and words[0] in successors and words[1] in successors and words[2].isdecimal():
            successors[words[0]].append(f"{words[1]}:{words[2]}")
        else:
            faults.add(row, f"expected an OR-Library connection: two tasks from 1 to {count}, and a cost")
    faults.raise_any()
    segments = pd.DataFrame(
        {
            "segment": list(successors),
            "train": "",
            "from": "",
            "departure": [int(words[0]) * MINUTE for _, words in lines[:count]],
            "to": "",
            "arrival": [int(words[1]) * MINUTE for _, words in lines[:count]],
            "successors": [" ".join(tasks) for tasks in successors.values()],
            "max_spread": f"{limit}min",
        }
    )
    check_segments(segments, [row for row, _ in lines[:count]], faults)
    notes.append(f"An OR-Library crew scheduling file: {count:,} tasks, {len(lines) - count:,} connections.")
    return segments
