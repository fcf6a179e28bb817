"""Paint a scene: the frame, the segments, the connections and the legend."""

from typing import Any

import numpy as np

from crewgraph._clock import format_duration
from crewgraph.views import palette, text
from crewgraph.views.lanes import lanes_of, running_order
from crewgraph.views.network import styles
from crewgraph.views.network.canvas import Canvas
from crewgraph.views.network.layout import INSET, Box, Labels, TimeAxis, curve
from crewgraph.views.network.scene import Scene

_LINE, _PADDING = 10.8, 10
_REMOVED = "no edge of the graph"


class Painter:
    def __init__(self, scene: Scene, lanes: str) -> None:
        self.scene, self.lanes, self.canvas = scene, lanes, Canvas()
        self.duty_of = scene.overlay.duty_of
        self.codes: dict[str, int] = {}
        """The number that stands for each rejecting rule."""
        segments = scene.segments
        self.captions = [self._caption(number, row) for number, row in segments.iterrows()]
        widths = [[text.text_width(line, 9) + _PADDING for line in lines] for lines in self.captions]
        # A box may go without its route, which is the second line.
        least = np.array([max([first, *rest]) for first, _, *rest in widths])
        self.axis = TimeAxis(segments, least, np.array([max(each) for each in widths]))
        self.height = max(sum(map(bool, lines)) for lines in self.captions) * _LINE + 6
        self.pitch = self.height + (
            34 if scene.overlay.duals is not None else 9 if scene.focus is not None else 18
        )
        order = running_order(segments) if lanes == "train" else segments.station.value_counts().index
        self.rows, self.bands = lanes_of(segments, lanes, order)
        self.boxes = {}
        for number, start, end, row in zip(
            segments.index, segments.departure, segments.arrival, self.rows, strict=True
        ):
            left, right = self.axis(start) + INSET, self.axis(end) - INSET
            self.boxes[number] = Box((left + right) / 2, (row + 0.5) * self.pitch, right - left, self.height)

    def paint(self) -> str:
        left, bottom = self._frame()
        self._segments()
        self._links()
        self._legend(styles.Legend(self.canvas, left, max(self.axis.width, left + 560), bottom + 40))
        return self.canvas.dot

    def _caption(self, number: Any, segment: Any) -> list[str]:
        """The name, the route, and what else must be shown."""
        name = text.shortened(segment.segment, 22)
        (route,) = text.routes([text.shortened(segment["from"], 20)], [text.shortened(segment["to"], 20)])
        lines = [name, route or text.periods([segment.departure], [segment.arrival])[0]]
        if self.scene.overlay.duties is not None:
            duty = self.duty_of.get(number)
            lines.append("no duty" if duty is None else f"duty {text.shortened(duty, 16)}")
        if (duals := self.scene.overlay.duals) is not None:
            lines.append(f"π = {text.signed(duals[number])}")
        return lines

    def _frame(self) -> tuple[float, float]:
        """Draw the title, the time axis and the lanes; return the left and the bottom edge."""
        canvas, scene, bottom = self.canvas, self.scene, (self.rows.max() + 1) * self.pitch
        word = "train" if self.lanes == "train" else "from"
        names = {name: f"{word} {text.shortened(name, 24)}" if name else "" for name in self.bands}
        left = -max(text.text_width(name, 10) for name in names.values()) - 16
        for time in self.axis.ticks():
            x = self.axis(time)
            canvas.line((x, -4), (x, bottom + 4), color=palette.RULE, penwidth="0.7")
            for y in (-13, bottom + 13):
                canvas.text(x, y, text.minute(time), end="n", colour=palette.MUTED)
        for y in [*(rows.start * self.pitch for rows in self.bands.values()), bottom]:
            canvas.line((left, y), (self.axis.width, y), color=palette.RULE, penwidth="0.7")
        for name, rows in self.bands.items():
            canvas.text(left, (rows.start + 0.5) * self.pitch, names[name])
        canvas.text(left, -62, text.shortened(scene.title, 90), size=15)
        counts = (
            f"{len(scene.segments):,} of {text.counted(len(scene.source.segments), 'segment')}, "
            f"{scene.links.legal.sum():,} of {text.counted(len(scene.source.edges.before), 'connection')}"
        )
        canvas.text(left, -42, counts, colour=palette.MUTED)
        return left, bottom

    def _segments(self) -> None:
        overlay, segments = self.scene.overlay, self.scene.segments
        colours = palette.duty_colours(overlay.duties or ())
        times = text.periods(segments.departure, segments.arrival)
        routes = text.routes(segments["from"], segments["to"])
        for at, (number, box) in enumerate(self.boxes.items()):
            name, route, *more = self.captions[at]
            fits = text.text_width(route, 9) + 4 <= box.width
            style, train = dict(styles.SEGMENT), segments.train[number]
            if overlay.duties is not None:
                duty = self.duty_of.get(number)
                style |= styles.UNCOVERED if duty is None else styles.duty_style(colours[duty])
            style |= styles.ON_PATH if number in overlay.path else {}
            style |= styles.FOCUS if number == self.scene.focus else {}
            facts = [segments.segment[number], times[at], routes[at], train and f"train {train}", *more]
            lines = [name, *[route] * fits, *more]
            self.canvas.box(box, lines, name=f"s{number}", tip=", ".join(filter(None, facts)), **style)

    def _links(self) -> None:
        scene, ids, duals = self.scene, self.scene.segments.segment, self.scene.overlay.duals
        labels, charged = Labels(list(self.boxes.values())), scene.source.segment_costs()
        following = self.rows.index.to_series().groupby(self.rows).shift(-1)
        link: Any
        for link in scene.links.sort_values(["priced", "planned"], kind="stable").itertuples():
            tail, head = self.boxes[link.before], self.boxes[link.after]
            points = curve(tail, head, self.pitch, tail.y == head.y and following[link.before] != link.after)
            style, tag = styles.link_style(link, scene.overlay.duties is not None), ""
            tip = f"{ids[link.before]} → {ids[link.after]}: {link.kind}, {format_duration(link.gap)}"
            if not link.legal:
                tag = self._codes_of(link.reasons)
                tip += f"; rejected: {'; '.join(map(str, link.reasons)) or _REMOVED}"
            elif duals is not None:
                tag = text.signed(link.cost + charged[link.after] - duals[link.after])
            self.canvas.arrow(points, tail=f"s{link.before}", head=f"s{link.after}", tip=tip, **style)
            if tag:
                prefer = {link.before: 0.9, link.after: 0.1}.get(scene.focus, 0.5)
                box = labels.place(points, text.text_width(tag, 8) + 7, 12, prefer)
                self.canvas.box(box, [tag], tip=tip, color=style["color"], **styles.TAG)

    def _codes_of(self, reasons: list[Any]) -> str:
        rules = [": ".join(filter(None, (breach.rule.name, breach.rule.description))) for breach in reasons]
        codes = [self.codes.setdefault(rule, len(self.codes) + 1) for rule in rules or [_REMOVED]]
        return " ".join(f"R{code}" for code in sorted(codes))

    def _legend(self, legend: styles.Legend) -> None:
        scene, overlay = self.scene, self.scene.overlay
        present = set(scene.links.kind[scene.links.legal])
        for kind in dict.fromkeys([*palette.KINDS, *sorted(present)]):
            if kind in present:
                legend.key(palette.KIND_MEANINGS.get(kind, kind), styles.kind_style(kind))
        if self.codes:
            legend.key("rejected", styles.REJECTED)
        if overlay.path:
            legend.key("the path", styles.PATH)
        if scene.focus is not None:
            legend.key("the chosen segment", styles.FOCUS, box=True)
        if overlay.duties is not None and not set(self.boxes) <= set(self.duty_of):
            legend.key("in no duty", styles.UNCOVERED, box=True)
        for rule, code in self.codes.items():
            legend.sentence(f"R{code} is {rule}", palette.INK)
        if overlay.duties is not None:
            legend.sentence(
                "Thick arrows are the duties' own connections. Boxes are coloured by duty; colours repeat."
            )
        if overlay.duals is not None:
            cost = (
                "its cost" if scene.source.book is None else "its cost and that of the segment it leads to,"
            )
            legend.sentence(f"π is a segment's dual. An arrow's number is {cost} minus the next segment's π.")
        if self.axis.stretched:
            legend.sentence("The time axis is stretched where a segment is too short for its name.")
        for note in scene.notes:
            legend.sentence(note)
