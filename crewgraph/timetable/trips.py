"""Trips as lists of stops: filling in times, chaining trips into trains and cutting them into segments."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

import pandas as pd

from crewgraph._clock import HOUR, MINUTE, format_duration
from crewgraph._words import counted
from crewgraph.timetable import limits
from crewgraph.timetable.canonical import COLUMNS
from crewgraph.timetable.faults import Faults
from crewgraph.timetable.validate import check_segments

TURNAROUND, LONGEST_STAND = 2 * MINUTE, HOUR


class Stop(NamedTuple):
    station: str
    arrival: int
    departure: int
    row: int
    stop_id: str = ""


@dataclass
class Trip:
    id: str
    train: str
    stops: list[Stop]
    route: str = ""
    mode: str = ""  # a bus never turns into a tram
    shift: int = 0  # added to the stops' times, which the repeats of one trip share
    further: dict[str, object] = field(default_factory=dict)

    @property
    def span(self) -> tuple[int, int]:
        return self.stops[0].departure + self.shift, self.stops[-1].arrival + self.shift


def interpolate(stops: list[Stop], timed: Sequence[int], distances: Sequence[float] = ()) -> None:
    """Give times to the stops between the `timed` positions: by distance where known, else evenly."""
    for a, b in pairwise(timed):
        if b > a + 1:
            marks: Sequence[float] = distances[a : b + 1]
            if not (marks and marks[0] < marks[-1] and all(x <= y for x, y in pairwise(marks))):
                marks = range(a, b + 1)
            start, length = stops[a].departure, stops[b].arrival - stops[a].departure
            for k in range(a + 1, b):
                time = start + round(length * (marks[k - a] - marks[0]) / (marks[-1] - marks[0]))
                stops[k] = stops[k]._replace(arrival=time, departure=time)


def chain(trips: Sequence[Trip], turnaround: int | None, notes: list[str]) -> None:
    """Give each trip without a train the last one to have turned round at its first station."""
    loose = sorted((trip for trip in trips if not trip.train), key=lambda trip: (trip.span, trip.id))
    if not loose:
        return
    least = TURNAROUND if turnaround is None else turnaround
    longest = max(LONGEST_STAND, 2 * least)
    taken = {trip.train for trip in trips}
    fresh = (name for number in count(1) if (name := f"T{number:03d}") not in taken)
    standing: dict[tuple[str, str], list[Trip]] = defaultdict(list)
    for trip in loose:
        start, here = trip.span[0], standing[trip.stops[0].station, trip.mode]
        here[:] = [came for came in here if start - came.span[1] <= longest]
        # Some feeds make each direction a route, so the way back counts as the same line.
        ready = [
            (came.route == trip.route, came.stops[0].station == trip.stops[-1].station, came.span[1], k)
            for k, came in enumerate(here)
            if start - came.span[1] >= least
        ]
        best = max(ready, key=lambda r: (r[0] or r[1], r[2]), default=None)
        trip.train = here.pop(best[-1]).train if best else next(fresh)
        standing[trip.stops[-1].station, trip.mode].append(trip)
    notes.append(
        f"{counted(len(loose), 'trip')} had no train or block, and were chained into "
        f"{counted(len({trip.train for trip in loose}), 'train')} that stand {format_duration(least)} "
        f"to {format_duration(longest)}; --turnaround sets the least. The real workings may differ."
    )


def cut(
    trips: Sequence[Trip], relief: Collection[str], faults: Faults, *, stop_ids: bool = False
) -> pd.DataFrame:
    """Cut trips at the relief stations. Return the checked segments, in the order of the trips."""
    records, rows = [], []
    for trip in trips:
        pieces = list(pairwise(_cuts(trip.stops, relief)))
        for number, (a, b) in enumerate(pieces, 1):
            name = trip.id if len(pieces) == 1 else f"{trip.id}#{number}"
            values = (
                name,
                trip.train,
                a.station,
                a.departure + trip.shift,
                b.station,
                b.arrival + trip.shift,
            )
            record = dict(zip(COLUMNS, values, strict=True)) | trip.further
            if stop_ids:
                record["from_stop_id"], record["to_stop_id"] = a.stop_id, b.stop_id
                record["starts_mid_trip"] = "1" if number > 1 else "0"
                record["ends_mid_trip"] = "1" if number < len(pieces) else "0"
            records.append(record)
            rows.append(a.row)
        limits.check_rows(len(records), faults.name)
    segments = pd.DataFrame(records, columns=None if records else list(COLUMNS))
    check_segments(segments, rows, faults)
    return segments


def _cuts(stops: list[Stop], relief: Collection[str]) -> Iterator[Stop]:
    yield (last := stops[0])
    for stop in stops[1:-1] if relief else ():
        # Times rounded to the minute could leave a piece with no length.
        if stop.station in relief and last.departure < stop.arrival and stop.departure < stops[-1].arrival:
            yield (last := stop)
    yield stops[-1]
