"""The part of the graph that a hasty search looks at: some of the connections, and some of the anchors.

Good duties are mostly made of the connections of other good duties. So each round keeps those that the
master's columns use, and draws a few of the rest afresh. It then gains about as much as on the whole graph.
The literature calls this pricing on a reduced network, and partial pricing.
"""

from math import ceil

import numpy as np

from crewgraph._arrays import Array
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernels.vector_minimum import LANES
from crewgraph.pricing.pricer import Pricer

_SURE_FOLLOWERS = 2  # A segment keeps so many of its first connections, and the nth with this chance over n.
_LEAST_SAVING = 0.5  # Unless the draw leaves out this share of the arcs, it is not worth its own time.

# On a large graph a round should not take much longer than the master does, so it prices a share of anchors.
_ARCS_FOR_ALL = 400_000  # It prices them all while a pass and its labels are no more than so many arcs.
_ARCS_LIKE_LABELS = 160_000  # What the labels of one pass count for.
_LEAST_SHARE = 1 / 8
_WORK_AN_ARC = 1e-5  # For making the thinned graph.


class Thinning:
    def __init__(self, pricer: Pricer, random: np.random.Generator) -> None:
        self._pricer, self._random = pricer, random
        arcs = np.bincount(pricer.states.connection, minlength=len(pricer.problem.edges.before))
        self._connections = np.flatnonzero(arcs)
        before = pricer.problem.edges.before[self._connections]
        rank = 1 + np.arange(len(before)) - np.searchsorted(before, before)
        self._chances = np.minimum(_SURE_FOLLOWERS / rank, 1)
        drawn_arcs = arcs[self._connections] @ self._chances
        self.is_worthwhile = drawn_arcs < (1 - _LEAST_SAVING) * arcs.sum()

        arcs_a_pass = (drawn_arcs if self.is_worthwhile else arcs.sum()) * pricer.problem.foresight.views
        self.share = float(np.clip(_ARCS_FOR_ALL / (arcs_a_pass + _ARCS_LIKE_LABELS), _LEAST_SHARE, 1))
        """Of the anchors, in one round."""
        self._blocks_due: list[int] = []

    def draw(self, known: Columns) -> tuple[Pricer, Array]:
        """A pricer for the next round, and the numbers of the anchors for it to price."""
        pricer = self._with_fewer_connections(known) if self.is_worthwhile else self._pricer
        anchors = np.arange(len(pricer.anchors))
        if self.share == 1 or not len(anchors):
            return pricer, anchors
        return pricer, anchors[np.isin(anchors // LANES, self._next_blocks())]

    def _with_fewer_connections(self, known: Columns) -> Pricer:
        whole = self._pricer.problem.whole
        banned = np.ones(len(whole.banned), bool)
        banned[self._connections] = self._random.random(len(self._chances)) >= self._chances
        banned[known.links[known.links >= 0]] = False
        self._pricer.budget.charge(_WORK_AN_ARC * len(self._pricer.states.head))
        return self._pricer.within(whole._replace(banned=banned))

    def _next_blocks(self) -> Array:
        """The anchors of a block share a pass. Each block has its turn."""
        blocks = ceil(len(self._pricer.anchors) / LANES)
        wanted = ceil(self.share * blocks)
        if len(self._blocks_due) < wanted:
            self._blocks_due += self._random.permutation(blocks).tolist()
        taken, self._blocks_due = self._blocks_due[:wanted], self._blocks_due[wanted:]
        return np.array(taken)
