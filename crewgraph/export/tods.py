"""Duties as runs of the Transit Operational Data Standard (TODS) 2.1, an overlay on a GTFS feed."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from crewgraph._clock import format_clock
from crewgraph._files import write_atomic
from crewgraph.plan.result import Plan

RUN_EVENTS, CALENDAR = "run_events.txt", "calendar_dates_supplement.txt"

_FROM_GTFS = [
    *("trip_id", "service_id", "block_id", "service_date"),
    *("from_stop_id", "to_stop_id", "starts_mid_trip", "ends_mid_trip"),
]
_FIELDS = [
    *("service_id", "run_id", "event_sequence", "piece_id", "block_id", "job_type", "event_type", "trip_id"),
    *("start_location", "start_time", "start_mid_trip", "end_location", "end_time", "end_mid_trip"),
]
_EVENT_TYPES = {
    "sign-on": "Sign-on",
    "drive": "Drive",
    "passenger": "Passenger",
    "travel": "Travel",
    "stay": "Layover",
    "change": "Change trains",
    "rest": "Rest",
    "meal": "Meal",
    "sign-off": "Sign-off",
}
_MID_TRIP = {"1": "1", "0": "2"}

Row = dict[Any, Any]


def writers(plan: Plan) -> dict[str, Callable[[Plan, Path], None]]:
    """The TODS files that this plan needs, by name: none unless its timetable came from GTFS."""
    if not plan.duty_count or not set(_FROM_GTFS) <= set(plan.segments.columns):
        return {}
    if _services(plan).isna().any():
        return {CALENDAR: _write_calendar, RUN_EVENTS: _write_run_events}
    return {RUN_EVENTS: _write_run_events}


def _services(plan: Plan) -> Any:
    """The service of each duty's trips; missing where they belong to several."""
    services = plan.duties.segment.map(plan.segments.set_index("segment").service_id)
    by_duty = services.astype(str).groupby(plan.duties.duty)
    return by_duty.first().where(by_duty.nunique() == 1)


def _one_day_service(plan: Plan) -> Row:
    # A run may operate only on dates when all its trips do, and the planned date is the one known.
    date = str(plan.segments.service_date.iloc[0])[:10].replace("-", "")
    return {"service_id": f"crew-{date}", "date": date, "exception_type": 1}


def _write_calendar(plan: Plan, path: Path) -> None:
    service = _one_day_service(plan)
    _write(path, list(service), [service])


def _write_run_events(plan: Plan, path: Path) -> None:
    trips = plan.segments.set_index("segment")[_FROM_GTFS].fillna("").astype(str).to_dict("index")
    services = _services(plan).fillna(_one_day_service(plan)["service_id"]).to_dict()
    rows = [
        {"service_id": services[duty], "run_id": duty, "event_sequence": 10 * number} | event
        for duty, day in groupby(plan.activities.to_dict("records"), lambda activity: activity["duty"])
        for number, event in enumerate(_events(list(day), trips), 1)
    ]
    _write(path, _FIELDS, sorted(rows, key=lambda row: row["service_id"]))


def _events(day: list[Row], trips: dict[Any, Row]) -> Iterator[Row]:
    piece, here = 1, trips[day[1]["segment"]]["from_stop_id"]
    for at, activity in enumerate(day):
        event = {
            "job_type": "Driver",
            "event_type": _EVENT_TYPES[activity["activity"]],
            # An allowance can put sign-on before midnight, which GTFS cannot write.
            "start_time": format_clock(max(activity["start"], 0)),
            "end_time": format_clock(activity["end"]),
        }
        if activity["activity"] not in ("sign-on", "rest", "meal", "sign-off"):
            event["piece_id"] = f"{activity['duty']}-{piece}"
        if activity["segment"]:
            event |= _aboard(trips[activity["segment"]])
        else:
            ahead = (trips[later["segment"]]["from_stop_id"] for later in day[at:] if later["segment"])
            event |= {"start_location": here, "end_location": next(ahead, here)}
            piece += activity["activity"] in ("rest", "meal")
        here = event["end_location"]
        yield event


def _aboard(trip: Row) -> Row:
    return {
        "trip_id": trip["trip_id"],
        "block_id": trip["block_id"],
        "start_location": trip["from_stop_id"],
        "start_mid_trip": _MID_TRIP.get(trip["starts_mid_trip"], ""),
        "end_location": trip["to_stop_id"],
        "end_mid_trip": _MID_TRIP.get(trip["ends_mid_trip"], ""),
    }


def _write(path: Path, fields: list[str], rows: Iterable[Row]) -> None:
    # No formula guard here: ids must match the feed's, letter for letter.
    text = io.StringIO()
    writer = csv.DictWriter(text, fields, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_atomic(path, text.getvalue())
