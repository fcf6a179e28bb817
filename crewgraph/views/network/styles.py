"""How each kind of connection is drawn, and the legend that says so."""

from dataclasses import dataclass
from textwrap import wrap
from typing import Any

import numpy as np

from crewgraph.views import palette
from crewgraph.views.network.canvas import Canvas
from crewgraph.views.network.layout import Box
from crewgraph.views.text import text_width

Style = dict[str, str]

# Dashes and widths differ too, so that the kinds survive printing in grey.
_KINDS: dict[str, Style] = {
    "stay": {"penwidth": "1.6"},
    "change": {"penwidth": "1.1"},
    "rest": {"penwidth": "0.9", "style": "dashed"},
    "meal": {"penwidth": "1.5", "style": "dashed"},
}
REJECTED: Style = {"color": palette.RED, "penwidth": "0.8", "arrowhead": "onormal"}
PATH: Style = {"color": palette.PURPLE, "penwidth": "3", "arrowsize": "0.45"}
SEGMENT: Style = {
    "style": "filled,rounded",
    "fillcolor": "#ffffffd8",
    "color": palette.tint(palette.MUTED, 0.75),
}
FOCUS: Style = {"fillcolor": palette.tint(palette.ORANGE, 0.35), "color": palette.INK, "penwidth": "2"}
ON_PATH: Style = {"fillcolor": palette.tint(palette.PURPLE, 0.25), "color": palette.PURPLE, "penwidth": "2"}
UNCOVERED: Style = {"style": "filled,rounded,dashed", "fillcolor": "white", "color": palette.RED}
TAG: Style = {"style": "filled,rounded", "fillcolor": "white", "penwidth": "0.6", "fontsize": "8"}


def kind_style(kind: str) -> Style:
    return {"color": palette.KINDS.get(kind, palette.MUTED)} | _KINDS.get(kind, {"penwidth": "1"})


def duty_style(colour: str) -> Style:
    return {"fillcolor": palette.tint(colour, 0.22), "color": colour}


def link_style(link: Any, with_plan: bool, duty_colour: str) -> Style:
    if not link.legal:
        return REJECTED | ({"penwidth": "2.4"} if link.planned or link.priced else {})
    if link.priced:
        return PATH
    style = kind_style(link.kind)
    if link.planned:
        return style | {"color": duty_colour, "penwidth": "2", "arrowsize": "0.5"}
    return style | {"color": palette.tint(style["color"], 0.45), "penwidth": "0.8"} if with_plan else style


@dataclass
class Legend:
    """Writes keys side by side and sentences one under another, from `y` down."""

    canvas: Canvas
    left: float
    right: float
    y: float
    _used: float = 0

    def key(self, meaning: str, style: Style, *, box: bool = False) -> None:
        width = 36 + text_width(meaning, 10) + 22
        if self._used and self.left + self._used + width > self.right:
            self._next_line()
        x = self.left + self._used
        if box:
            self.canvas.box(Box(x + 15, self.y, 28, 12), [], **(SEGMENT | style))
        else:
            self.canvas.arrow(np.linspace((x, self.y), (x + 30, self.y), 4), **style)
        self.canvas.text(x + 36, self.y, meaning)
        self._used += width

    def sentence(self, text: str, colour: str = palette.MUTED) -> None:
        letters = int(len(text) * (self.right - self.left) / text_width(text, 11))
        for line in wrap(text, max(letters, 20)):
            if self._used:
                self._next_line()
            self.canvas.text(self.left, self.y, line, colour=colour)
            self._used = self.right - self.left

    def _next_line(self) -> None:
        self.y, self._used = self.y + 17, 0
