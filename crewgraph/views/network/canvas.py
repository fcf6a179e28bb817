"""Boxes, curves and text at given places, written as DOT for Graphviz to render."""

from collections.abc import Sequence
from itertools import count

import graphviz
import numpy as np
from numpy.typing import ArrayLike

from crewgraph.views.network.layout import Box
from crewgraph.views.palette import FONT, INK
from crewgraph.views.text import printable, text_width

_ARROW = 6.0


class Canvas:
    """Users' text goes only into labels and tooltips, so no id can be taken for a port or for markup."""

    def __init__(self) -> None:
        self._graph = graphviz.Digraph(
            "connections",
            # nop2 is neato with every position given.
            graph_attr={"layout": "nop2", "outputorder": "edgesfirst", "pad": "0.25", "tooltip": " "},
            node_attr={"shape": "box", "fixedsize": "shape", "margin": "0", "fontname": FONT},
            edge_attr={"arrowsize": str(_ARROW / 10)},
        )
        self._names = (f"text{number}" for number in count())
        self._graph.node("frame", "", pos="0,0", style="invis", width="0.01", height="0.01")

    @property
    def dot(self) -> str:
        return self._graph.source

    def box(
        self, box: Box, lines: Sequence[str], *, name: str = "", end: str = "n", tip: str = "", **style: str
    ) -> None:
        """`end` is DOT's letter for the alignment of the lines: n, l or r."""
        self._graph.node(
            name or next(self._names),
            graphviz.nohtml("".join(f"{_literal(line)}\\{end}" for line in lines)),
            pos=_place((box.x, box.y)),
            width=f"{box.width / 72:.3f}",
            height=f"{box.height / 72:.3f}",
            tooltip=_tooltip(tip),
            **({"fontsize": "9", "fontcolor": INK} | style),
        )

    def text(
        self, x: float, y: float, text: str, *, size: float = 10, end: str = "l", colour: str = INK
    ) -> None:
        """One line that starts (l), ends (r) or is centred (n) at x."""
        width = text_width(text, size) * 1.1 + 4
        centre = x + {"l": width / 2, "n": 0, "r": -width / 2}[end]
        style = {"fontsize": str(size), "fontcolor": colour, "shape": "plaintext", "fixedsize": "true"}
        self.box(Box(centre, y, width, size * 1.6), [text], name="", end=end, tip="", **style)

    def reach(self, x: float, y: float) -> None:
        """Make the picture large enough to hold this point."""
        self.box(Box(x, y, 1, 1), [], style="invis")

    def line(self, start: ArrayLike, end: ArrayLike, **style: str) -> None:
        places = " ".join(map(_place, np.linspace(np.asarray(start), np.asarray(end), 4)))
        self._graph.edge("frame", "frame", pos=places, dir="none", tooltip=" ", **style)

    def arrow(
        self, points: ArrayLike, *, tail: str = "frame", head: str = "frame", tip: str = "", **style: str
    ) -> None:
        """A chain of Bézier curves, whose arrowhead ends on the last point."""
        *controls, last, point = np.asarray(points, float)
        back = (point - last) / (np.hypot(*(point - last)) or 1) * _ARROW
        places = " ".join(map(_place, [point, *controls, last - back, point - back]))
        self._graph.edge(tail, head, pos=f"e,{places}", tooltip=_tooltip(tip), **style)


def _place(point: ArrayLike) -> str:
    x, y = np.asarray(point)
    return f"{x:.1f},{-y:.1f}"


def _literal(text: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label."""
    return printable(text).replace("\\", "\\\\").replace("&", "&amp;")


def _tooltip(text: str) -> str:
    # Graphviz reads the backslashes of a tooltip twice.
    return graphviz.nohtml(_literal(text).replace("\\", "\\\\") or " ")
