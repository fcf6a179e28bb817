"""What must hold of any segment table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from crewgraph._clock import DAY, format_clock
from crewgraph.timetable import limits
from crewgraph.timetable.faults import Faults


def check_segments(
    segments: pd.DataFrame, rows: Sequence[int], faults: Faults, unread: Sequence[bool] = ()
) -> None:
    """Raise every fault, with those already found. `unread` marks rows whose times are already faults."""
    ids, trains = segments["segment"].tolist(), segments["train"].tolist()
    departure, arrival = segments["departure"].to_numpy(), segments["arrival"].to_numpy()
    if not ids:
        faults.raise_any()
        raise faults.error("it holds no segments")
    if len(set(ids)) < len(ids):
        first: dict[str, int] = {}
        for k, name in enumerate(ids):
            if first.setdefault(name, k) != k:
                faults.add(rows[k], f"the segment id {name!r} is already used in row {rows[first[name]]}")

    def span(k: int) -> str:
        return f"{format_clock(departure[k], short=True)}-{format_clock(arrival[k], short=True)}"

    timed = ~np.array(unread) if len(unread) else np.ones(len(ids), bool)
    backwards, outside = arrival <= departure, (departure < 0) | (arrival > limits.MAX_DAYS * DAY)
    for k in np.flatnonzero(timed & backwards).tolist():
        faults.add(rows[k], f"the arrival is not after the departure ({span(k)})")
    for k in np.flatnonzero(timed & outside).tolist():
        faults.add(rows[k], f"times must lie from 00:00 to {limits.MAX_DAYS} days later ({span(k)})")

    sound = np.flatnonzero(timed & ~backwards & ~outside)
    starts, ends = departure.tolist(), arrival.tolist()
    latest: dict[str, int] = {}
    for k in sound[np.argsort(departure[sound], kind="stable")].tolist():
        if train := trains[k]:
            other = latest.setdefault(train, k)
            if other != k and starts[k] < ends[other]:
                faults.add(
                    rows[k],
                    f"train {train!r} is in two places at once: "
                    f"{span(k)} here, {span(other)} in row {rows[other]}",
                )
            if ends[k] > ends[other]:
                latest[train] = k
    faults.raise_any()
