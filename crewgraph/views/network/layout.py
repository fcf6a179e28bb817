"""Where things go: time runs left to right, and each lane has its rows. Lengths are points, y runs down."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from crewgraph._clock import HOUR, MINUTE
from crewgraph.rules.arrays import Array

INSET = 8
"""A box stops this short of its times, which leaves room for an arrow where the gap is zero."""
_PAGE_WIDTH = 1000
_TICKS = (5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR, 24 * HOUR)
_ALONG = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def right(self) -> float:
        return self.x + self.width / 2


class TimeAxis:
    """An even scale, but stretched where a segment would be too short for its name."""

    def __init__(self, segments: pd.DataFrame, least: Array, wanted: Array) -> None:
        starts, ends = segments.departure.to_numpy(), segments.arrival.to_numpy()
        self._times = np.unique([starts, ends])
        span = max(int(np.ptp(self._times)), 1)
        comfortable = float(np.quantile((wanted + 2 * INSET) / np.maximum(ends - starts, 1), 0.6))
        self._rate = max(comfortable, min(_PAGE_WIDTH / span, 1.4 * comfortable))
        ending = defaultdict(list)
        for start, end, width in zip(*np.searchsorted(self._times, [starts, ends]), least, strict=True):
            ending[end].append((start, width + 2 * INSET))
        self._places = places = np.zeros(len(self._times))
        for at, step in enumerate(np.diff(self._times), 1):
            needed = [places[start] + width for start, width in ending[at]]
            places[at] = max([places[at - 1] + step * self._rate, *needed])
        self.width = float(places[-1])
        self.stretched = self.width > span * self._rate + 12

    def __call__(self, time: float) -> float:
        return float(np.interp(time, self._times, self._places))

    def ticks(self) -> range:
        step = next((step for step in _TICKS if step * self._rate >= 60), _TICKS[-1])
        return range(-(-int(self._times[0]) // step) * step, int(self._times[-1]) + 1, step)


def curve(tail: Box, head: Box, pitch: float, blocked: bool) -> Array:
    """The four points of a Bézier curve from one box's end to another's start.

    `blocked` says that another box lies between them in their row, which the curve then arches over.
    """
    start, end = np.array([tail.right, tail.y]), np.array([head.left, head.y])
    across, down = end - start
    if blocked:
        lift = np.array([0, tail.height / 2])
        start, end, rise = start - lift, end - lift, (pitch - tail.height) * 0.85
        return np.array([start, start + np.array([8, -rise]), end + np.array([-20, -rise]), end])
    if not down:
        return np.linspace(start, end, 4)
    # Leave and arrive on the side that faces the other box, so that ins and outs do not pile up.
    lean = np.array([0, np.sign(down) * tail.height * 0.3])
    start, end = start + lean, end - lean
    pull = np.array([np.clip(abs(across) * 0.4, 10, 70), (end - start)[1] * 0.12])
    return np.array([start, start + pull, end - pull, end])


def point_on(points: Array, along: float) -> Array:
    rest = 1 - along
    return np.array([rest**3, 3 * rest**2 * along, 3 * rest * along**2, along**3]) @ points


class Labels:
    """Finds each label the spot on its curve where it covers least."""

    def __init__(self, boxes: list[Box]) -> None:
        self._taken = np.array(boxes, float)

    def place(self, points: Array, width: float, height: float, prefer: float = 0.5) -> Box:
        spots = np.array(list(self._spots(points, prefer, height)))
        reach = (self._taken[:, 2:] + (width + 2, height + 2)) / 2
        depth = np.clip(reach - np.abs(self._taken[:, :2] - spots[:, None]), 0, (width, height))
        x, y = spots[np.argmin(depth.prod(axis=2).sum(axis=1))]
        self._taken = np.vstack([self._taken, box := Box(x, y, width, height)])
        return box

    @staticmethod
    def _spots(points: Array, prefer: float, height: float) -> Iterator[Array]:
        for along in sorted(_ALONG, key=lambda along: abs(along - prefer)):
            yield point_on(points, along)
        for shift in (-1, 1, -2, 2):
            yield point_on(points, 0.5) + np.array([0, shift * height])
