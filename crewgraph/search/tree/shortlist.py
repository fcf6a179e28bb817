"""Closes a small gap by listing every duty that could be in a better plan, and choosing among them exactly.

A duty whose reduced cost exceeds the gap is in no better plan, and once the gap is small, few are left.
The literature calls such a shortlist column (or route) enumeration.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph.master.fullest import Fullest
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.kernels.best_first import Effort
from crewgraph.pricing.kernels.vector_minimum import LANES
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.relaxation import Relaxation, Relaxed
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.scheduling.work_units import Step, Steps
from crewgraph.search.tree.branch_and_cut import BranchAndCut
from crewgraph.search.tree.branching import default_branching

# A list is measured in stops: the segments of all its duties. A longer one closes a wider gap, and takes
# longer.
_FIRST_STOPS_A_SEGMENT = 20  # What the root's list may hold at first,
_STOPS_A_WORK = 100  # and how that grows with the work done,
_MOST_STOPS = 600_000  # up to this.
_NODE_STOPS_A_SEGMENT = 40  # What a node's list may hold.
_MOST_STOPS_OF_ALL = 5000  # In a list of all duties, for the fullest plan. HiGHS then takes a second or so.
# The linear programs that one list may take. At the root that grows each time that it was too few.
_FIRST_SOLVES, _MORE_SOLVES, _NODE_SOLVES = 600, 4, 200
_STOPS_A_LISTED_DUTY = 16  # One first segment may give a duty for every so many stops allowed, and two more.

_NARROW_GAP = 0.005  # Of the cost. Where the root is slow, the lists of a wider gap are far too long.

# Listing again is worth it only after a real change.
_PAUSE = 30  # The work between two looks.
_NARROWER_GAP = 0.7  # The gap has shrunk to this share,
_LONGER_LIST = 1.5  # or the list may be this many times as long.
_NARROWER_NODE_GAP = 0.8  # Of the last gap at which a node's list failed.
_GAP_SHARES = (1 / 16, 1 / 8, 1 / 4, 1 / 2)  # Tried on the way to the whole gap,
_FURTHER = 1.5  # if they reach this many times as far as what is settled.


def shortlisting(
    root: Relaxed, relax: Relaxation, incumbent: Incumbent, prove: Callable[[float], None]
) -> Steps[None]:
    """Close the root's gap by lists. A fractional number of duties is decided first, to shorten them."""
    if root.proof is None or root.floor == -inf:
        return
    if root.is_rough:  # It is slow to sharpen, which is of no use before the gap is narrow.
        while not incumbent.cutoff - root.bound < _NARROW_GAP * abs(root.bound):
            yield Step(_PAUSE)
        root = yield from relax(root.pricer, root.rows, root.solution, incumbent.cutoff)
    nodes = [root]
    branches = default_branching(
        root.pricer.problem, root.rows, root.pricer.problem.whole, root.solution, relax.tolerance
    )
    if branches and branches[0].rows.low[0] != root.rows.low[0] and root.converged:
        nodes = []
        for branch in branches:
            nodes.append((yield from relax(root.pricer, branch.rows, root.solution, incumbent.cutoff)))
    listings, work = [_Listing(node, incumbent) for node in nodes], 0.0
    while True:
        most = min(_FIRST_STOPS_A_SEGMENT * root.pricer.problem.size + _STOPS_A_WORK * work, _MOST_STOPS)
        for listing in listings:
            yield from listing.try_again(int(most))
        prove(min(listing.bound for listing in listings))
        work += _PAUSE
        yield Step(_PAUSE)


class _Listing:
    """The lists of one node."""

    def __init__(self, node: Relaxed, incumbent: Incumbent) -> None:
        self._node, self._incumbent = node, incumbent
        self.bound = node.bound
        self._settled = 0.0
        """The best plan of duties with reduced costs up to this is known."""
        self._last_gap, self._last_most, self._solves = inf, 0, _FIRST_SOLVES

    def try_again(self, most: int) -> Steps[None]:
        """Only if the gap has narrowed, or a longer list or a longer search can be afforded."""
        node, incumbent = self._node, self._incumbent
        floor, cutoff = node.floor, incumbent.cutoff
        gap = cutoff - floor
        changed = gap < _NARROWER_GAP * self._last_gap or most > _LONGER_LIST * self._last_most
        if node.proof is None or self.bound >= cutoff or not (gap < inf and changed):
            return
        self._last_gap, self._last_most = gap, most
        reach, listed = _furthest_list(node.pricer, node.proof.solution.duals, gap, self._settled, most)
        if listed is None:
            return
        search = BranchAndCut(node, listed, incumbent, self._solves)
        bound = yield from search.run()
        # A plan with a duty that is not listed costs at least the floor plus the reach.
        self.bound = max(self.bound, min(bound, cutoff if reach == gap else floor + reach))
        if search.finished:
            self._settled = reach
        else:
            self._last_gap, self._solves = inf, _MORE_SOLVES * self._solves


def cover_most(pricer: Pricer, incumbent: Incumbent) -> None:
    """For a part with no complete plan: if all its duties can be listed, offer those that cover the most."""
    problem = pricer.problem
    listed = all_below(
        pricer.costless(), np.zeros(problem.size + 1 + len(problem.totals)), 1.0, _MOST_STOPS_OF_ALL
    )
    if listed is not None:
        incumbent.offer(Fullest(incumbent.rows, problem.recosted(listed), pricer.budget).best())


class NodeShortlists:
    """Settles nodes of the tree whose lists are short. It tries no gap as wide as one that has failed."""

    def __init__(self) -> None:
        self._widest = inf

    def __call__(self, node: Relaxed, incumbent: Incumbent) -> Steps[float]:
        """Offer the node's best plan and return a bound on the node, or else return -inf."""
        cutoff = incumbent.cutoff
        gap = cutoff - node.floor
        if node.proof is None or not gap < self._widest:
            return -inf
        most = _NODE_STOPS_A_SEGMENT * node.pricer.problem.size
        listed = all_below(node.pricer, node.proof.solution.duals, gap, most)
        bound = -inf
        if listed is not None:
            bound = min((yield from BranchAndCut(node, listed, incumbent, _NODE_SOLVES).run()), cutoff)
        if bound < incumbent.cutoff:
            self._widest = _NARROWER_NODE_GAP * gap
        return bound


def _furthest_list(
    pricer: Pricer, duals: Array, gap: float, settled: float, most: int
) -> tuple[float, Columns | None]:
    """The highest reduced cost up to which the duties can be listed, and the list, if there is any.

    A share of the gap is of use too, as the best plan may be much cheaper than the one that is known.
    """
    reaches = [share * gap for share in _GAP_SHARES if share * gap > _FURTHER * settled]
    furthest, furthest_list = 0.0, None
    for reach in [*reaches, gap]:
        listed = all_below(pricer, duals, reach, most)
        if listed is None:
            break
        furthest, furthest_list = reach, listed
    return furthest, furthest_list


def all_below(pricer: Pricer, duals: Array, below: float, most: int) -> Columns | None:
    """Every duty whose reduced cost is under `below`; None if that would take more than `most` stops."""
    effort = Effort(labels=most, duties=2 + most // _STOPS_A_LISTED_DUTY, dominance=False)
    listed = pricer.problem.columns([])
    anchors = np.arange(len(pricer.anchors))
    # A few anchors at a time, so that a list that is too long is given up early.
    for block in np.split(anchors, range(LANES, len(anchors), LANES)):
        priced = pricer.price(duals, effort, below, only=block)
        listed += priced.columns
        if priced.unlisted < below or len(listed.stops) > most:
            return None
    return listed
