"""Duties as the master sees them: many at a time, in flat arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crewgraph._arrays import Array
from crewgraph.graph.edges import ranges
from crewgraph.pricing.scope import Scope


@dataclass(frozen=True)
class Columns:
    start: Array
    stops: Array
    """The segments of column j are stops[start[j]:start[j + 1]]."""
    links: Array
    """The connection into each stop; -1 for a column's first."""
    bases: Array
    cost: Array
    totals: Array
    """What each column adds to the number of duties, and then to each plan constraint."""

    def __len__(self) -> int:
        return len(self.cost)

    def __iter__(self) -> Iterator[Array]:
        return (
            self.stops[a:b] for a, b in zip(self.start[:-1].tolist(), self.start[1:].tolist(), strict=True)
        )

    @cached_property
    def sizes(self) -> Array:
        return self.start[1:] - self.start[:-1]

    @property
    def mean_size(self) -> float:
        """1 if there are no columns."""
        return max(len(self.stops), 1) / max(len(self), 1)

    def held(self, counted: Array) -> tuple[Array, Array]:
        """Only the stops at `counted` segments, and the number of the column that each is in."""
        kept = counted[self.stops] > 0
        return self.stops[kept], np.repeat(np.arange(len(self)), self.sizes)[kept]

    @property
    def firsts(self) -> Array:
        return self.stops[self.start[:-1]]

    @property
    def lasts(self) -> Array:
        return self.stops[self.start[1:] - 1]

    @cached_property
    def keys(self) -> Array:
        """A 64-bit hash of each column's segments and base, with the mixing steps of SplitMix64."""
        mixed = (self.stops.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
        return self.sum_over_stops(mixed ^ (mixed >> np.uint64(32))) + self.bases.astype(np.uint64)

    def sum_over_stops(self, values: Array) -> Array:
        return np.add.reduceat(values, self.start[:-1]) if len(self) else values[:0]

    def sum_of(self, by_segment: Array, by_connection: Array) -> Array:
        """What each column's segments and connections add up to."""
        per_stop, linked = by_segment[self.stops], self.links >= 0
        per_stop[linked] += by_connection[self.links[linked]]
        return self.sum_over_stops(per_stop)

    def take(self, which: Array) -> "Columns":
        """Select by positions or by a mask."""
        sizes = self.sizes[which]
        steps = ranges(self.start[:-1][which], sizes)
        return Columns(
            starts_of(sizes),
            self.stops[steps],
            self.links[steps],
            self.bases[which],
            self.cost[which],
            self.totals[which],
        )

    def __add__(self, other: "Columns") -> "Columns":
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        names = ("stops", "links", "bases", "cost", "totals")
        return Columns(
            start, *(np.concatenate([getattr(self, name), getattr(other, name)]) for name in names)
        )

    def distinct(self, known: "Columns | None" = None) -> "Columns":
        """Each column once, and none of those that are `known`."""
        keys, first = np.unique(self.keys, return_index=True)
        if known is not None and len(known):
            listed = np.sort(known.keys)
            first = first[listed[np.searchsorted(listed, keys) % len(listed)] != keys]
        return self.take(np.sort(first))

    def reduced_costs(self, duals: Array, rebates: Array | None = None) -> Array:
        """`duals` go by segment and then by total; `rebates` go by connection."""
        earned = duals[self.stops]
        if rebates is not None and len(rebates):
            earned += rebates[self.links] * (self.links >= 0)
        return self.cost - self.sum_over_stops(earned) - self.totals @ duals[-self.totals.shape[1] :]

    def within(self, scope: Scope) -> Array:
        """True for each column that the scope allows."""
        first = self.links < 0
        before = np.where(first, -1, np.roll(self.stops, 1))
        after = np.where(np.roll(first, -1), -1, np.roll(self.stops, -1))
        leader, follower = scope.leader[self.stops], scope.follower[self.stops]
        wrong = (
            ~scope.open[self.stops]
            | ((leader >= 0) & (leader != before))
            | ((follower >= 0) & (follower != after))
        )
        wrong[~first] |= scope.banned[self.links[~first]]
        return (self.sum_over_stops(wrong.astype(np.int32)) == 0) & ~scope.closed_bases[
            self.firsts, self.bases
        ]


def starts_of(sizes: Array | Sequence[int]) -> Array:
    start = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=start[1:])
    return start
