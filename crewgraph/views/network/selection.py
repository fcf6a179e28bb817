"""Which segments a drawing shows."""

from dataclasses import dataclass

import numpy as np

from crewgraph._clock import HOUR, MINUTE, format_clock, parse_clock
from crewgraph.errors import InputError, nearest_hint
from crewgraph.rules.arrays import Array
from crewgraph.views.lanes import running_order
from crewgraph.views.network.source import Source
from crewgraph.views.text import counted, minute

READABLE_SEGMENTS, MOST_SEGMENTS = 60, 1500
DEFAULT_TRAINS, DEFAULT_SPAN = 12, 3 * HOUR
NEIGHBOURS = 20


@dataclass(frozen=True)
class Selection:
    """What the user asked to see. A segment must meet every part that is given."""

    window: tuple[str, str] | None
    stations: tuple[str, ...]
    trains: tuple[str, ...]
    around: str | None

    @property
    def given(self) -> bool:
        return bool(self.window or self.stations or self.trains or self.around is not None)

    def focus(self, source: Source) -> int | None:
        return None if self.around is None else int(source.numbers([self.around])[0])

    def mask(self, source: Source) -> Array:
        """True for the segments in the window, at the stations and on the trains."""
        segments = source.segments
        chosen = np.ones(len(segments), bool)
        if self.window:
            start, end = _period(self.window)
            chosen &= ((segments.departure < end) & (segments.arrival > start)).to_numpy()
        if self.stations:
            chosen &= _among(self.stations, "station", segments["from"], segments["to"], *source.stations())
        if self.trains:
            chosen &= _among(self.trains, "train", segments.train)
        if not chosen.any():
            day = f"{minute(segments.departure.min())} to {minute(segments.arrival.max())}"
            raise InputError(f"no segment is in {self}; the timetable runs from {day}")
        return chosen

    def __str__(self) -> str:
        parts = [
            self.around is not None and f"the neighbourhood of {self.around}",
            self.window and "–".join(format_clock(time, short=True) for time in _period(self.window)),
            self.stations and f"station{'s' * (len(self.stations) > 1)} {', '.join(self.stations)}",
            self.trains and f"train{'s' * (len(self.trains) > 1)} {', '.join(self.trains)}",
        ]
        return "; ".join(part for part in parts if isinstance(part, str))


def _period(window: tuple[str, str]) -> tuple[int, int]:
    if isinstance(window, str) or len(window) != 2:
        raise InputError(f'the window is {window!r}; give its start and end, like ("07:00", "09:30")')
    try:
        start, end = (parse_clock(str(time)) for time in window)
    except ValueError as error:
        raise InputError(f"window: {error}") from None
    if end <= start:
        raise InputError(f'the window ends at {window[1]}, not after {window[0]}; 1 a.m. next day is "25:00"')
    return start, end


def _among(names: tuple[str, ...], noun: str, *columns: object) -> Array:
    cells = np.array(columns, object)
    known = set(cells.ravel()) - {""}
    for name in names:
        if name not in known:
            raise InputError(f"the timetable has no {noun} {name!r}; {nearest_hint(name, known)}")
    return np.isin(cells, names).any(axis=0)


def neighbours(source: Source, focus: int, pairs: tuple[Array, Array], among: Array) -> tuple[Array, Array]:
    """The segments paired with the focus, before it and after it, each nearest first."""
    before, after = pairs
    earlier, later = before[(after == focus) & among[before]], after[(before == focus) & among[after]]
    return earlier[np.argsort(-source.segments.arrival.to_numpy()[earlier], kind="stable")], later


def readable_part(source: Source, path: list[int]) -> tuple[Array, str]:
    """A part of a large network that can be read, and a note that says which."""
    segments = source.segments
    if path:
        part = segments[segments.departure.between(*segments.departure[path].agg(["min", "max"]))]
        own = part[part.train.isin(segments.train[path]) & (part.train != "")]
        part, which = own if len(own) <= 2 * READABLE_SEGMENTS else own[:0], "the path and its trains"
    else:
        departures = segments.departure.to_numpy()
        busy = np.searchsorted(departures, departures + DEFAULT_SPAN) - np.arange(len(departures))
        # The first spell that is nearly the busiest, which on a metro is the morning peak.
        start = departures[np.argmax(busy >= 0.9 * busy.max())] // (30 * MINUTE) * (30 * MINUTE)
        part = segments[segments.departure.between(start, start + DEFAULT_SPAN, "left")]
        trains = running_order(part)[:DEFAULT_TRAINS]
        part = part[part.train.isin(trains)][:READABLE_SEGMENTS]
        which = f"departures from {minute(part.departure.min())} to {minute(part.departure.max())}"
        if 1 < part.train.nunique() < segments.train.nunique():
            which += f" on {part.train.nunique()} of the {segments.train.nunique()} trains"
    shown = segments.index.isin([*part.index, *path])
    return shown, (
        f"Shows {which}, and leaves out {counted(int((~shown).sum()), 'segment')}. "
        "Choose a window, stations, trains or one segment to see others."
    )
