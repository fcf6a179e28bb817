"""An invented shuttle with runs of 8 minutes, round the clock. A duty holds about thirty of them."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# A feed with frequencies, so that the reader chains the runs into trains.
_FEED = {
    "stops": ["stop_id,stop_name", "W,West", "E,East"],
    "routes": ["route_id,route_short_name,route_type", "S,S,1"],
    "calendar_dates": ["service_id,date,exception_type", "day,20260304,1"],
    "trips": ["route_id,service_id,trip_id", "S,day,east", "S,day,west"],
    "stop_times": [
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
        "east,00:00:00,00:00:00,W,1",
        "east,00:08:00,00:08:00,E,2",
        "west,00:00:00,00:00:00,E,1",
        "west,00:08:00,00:08:00,W,2",
    ],
    "frequencies": [
        "trip_id,start_time,end_time,headway_secs",
        *(f"{trip},05:00:00,23:00:00,240" for trip in ("east", "west")),
        *(f"{trip},23:00:00,29:00:00,900" for trip in ("east", "west")),
    ],
}


def shuttle() -> "pd.DataFrame":
    from crewgraph import read_segments  # The process that only names the cases stays light.

    with TemporaryDirectory() as folder:
        for name, lines in _FEED.items():
            Path(folder, f"{name}.txt").write_text("\n".join(lines), encoding="utf-8")
        return read_segments(folder)
