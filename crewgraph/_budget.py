"""What one solve may spend: time and threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from math import inf
from threading import local
from time import perf_counter
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Budget:
    """A clock and a pool of threads. Compiled loops watch `stop`, since they cannot read the time."""

    def __init__(self, seconds: float = inf, threads: int = 1) -> None:
        self.seconds = seconds
        self.started = perf_counter()
        self.excused = 0.0
        """Seconds that do not count against the limit."""
        self.stop = np.zeros(1, bool)
        self.own = local()
        """Each thread's working memory."""
        self._pool = ThreadPoolExecutor(threads, "crewgraph", self._enlist) if threads > 1 else None

    @property
    def used(self) -> float:
        return perf_counter() - self.started - self.excused

    @property
    def left(self) -> float:
        return 0.0 if self.stop[0] else max(self.seconds - self.used, 0.0)

    @property
    def spent(self) -> bool:
        return not self.left

    def after(self, share: float) -> float:
        """The value of `used` when this share of the time left has gone."""
        return self.used + share * self.left

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Work on the items side by side, unless this is already such work."""
        if self._pool is None or len(items) < 2 or getattr(self.own, "is_worker", False):
            return [work(item) for item in items]
        return list(self._pool.map(work, items))

    def _enlist(self) -> None:
        self.own.is_worker = True

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
