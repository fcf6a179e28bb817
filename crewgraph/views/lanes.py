"""Rows for segments, so that none hides another and trains that swap drivers lie close."""

from collections.abc import Iterable
from heapq import heappop, heappush

import numpy as np
import pandas as pd


def packed_rows(starts: Iterable[float], ends: Iterable[float]) -> list[int]:
    """A row for each interval, given in order of start. The row that has been free longest is used first."""
    rows: list[int] = []
    free_from: list[tuple[float, int]] = []
    for start, end in zip(starts, ends, strict=True):
        row = heappop(free_from)[1] if free_from and free_from[0][0] <= start else len(free_from)
        heappush(free_from, (end, row))
        rows.append(row)
    return rows


def running_order(segments: pd.DataFrame) -> list[str]:
    """The trains in the order in which they first work the commonest route. Segments are by departure."""
    route = segments["from"] + "\n" + segments["to"]
    common = segments.train[route == route.value_counts().index[0]] if len(segments) else []
    return list(dict.fromkeys([*common, *segments.train]))


def lanes_of(segments: pd.DataFrame, column: str, order: Iterable[str]) -> tuple[pd.Series, dict[str, range]]:
    """Each segment's row, and the rows of each lane. A lane holds the segments with one value in `column`."""
    rows, lanes, top = np.zeros(len(segments), int), {}, 0
    members = segments.groupby(column).indices
    starts, ends = segments.departure.to_numpy(), segments.arrival.to_numpy()
    for name in order:
        packed = [top + row for row in packed_rows(starts[members[name]], ends[members[name]])]
        rows[members[name]] = packed
        lanes[name] = range(top, top := max(packed) + 1)
    return pd.Series(rows, segments.index), lanes
