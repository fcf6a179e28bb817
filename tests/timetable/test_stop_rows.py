import pytest

from crewgraph.errors import InputError
from crewgraph.timetable import read_segments

TABLE = """\
Day,Run,TrainNo,Station,Arrival,Departure,Km
Mon,01,0101,West,06:05,06:06,1
Mon,01,0101,Depot,06:00,06:00,0
Mon,01,0101,Mid,06:20,06:21,2
Mon,01,0101,East,06:40,,3
Mon,01,0102,East,,23:40,3
Mon,01,0102,Mid,--,--,2
Mon,01,0102,West,00:20,00:20,1
Mon,01,0102,Depot,,,0
"""


def test_trips_are_cut_at_relief_stations(write):
    assert read_segments(write(TABLE), relief=["mid"]).to_numpy().tolist() == [
        ["0101#1", "01", "Depot", 21600, "Mid", 22800, "0101", "Mon"],
        ["0101#2", "01", "Mid", 22860, "East", 24000, "0101", "Mon"],
        ["0102#1", "01", "East", 85200, "Mid", 86400, "0102", "Mon"],
        ["0102#2", "01", "Mid", 86400, "West", 87600, "0102", "Mon"],
    ]


def test_without_relief_trips_stay_whole(write):
    segments = read_segments(write(TABLE))
    assert segments["segment"].tolist() == ["0101", "0102"]
    assert all(word in " ".join(segments.attrs["notes"]) for word in ("time order", "--relief"))


def test_trips_without_trains_are_chained(write):
    path = write("车次,站名,时刻\n1,甲,6:00\n1,乙,6:30\n2,乙,6:35\n2,甲,7:05\n")
    assert read_segments(path)["train"].tolist() == ["T001", "T001"]
    assert read_segments(path, turnaround="6min")["train"].tolist() == ["T001", "T002"]


def test_trip_numbers_come_round_each_day(write):
    rows = [f"2026-03-0{day},7,{call}" for day in (4, 5) for call in ("A,6:00", "B,6:30")]
    path = write("date,trip,stop,time\n" + "\n".join(rows))
    assert read_segments(path)[["segment", "departure"]].to_numpy().tolist() == [
        ["7-day1", 21600],
        ["7-day2", 108000],
    ]
    assert read_segments(path, date="2026-03-05")[["segment", "departure"]].to_numpy().tolist() == [
        ["7", 21600]
    ]


def test_a_platform_column_does_not_make_segments_stops(write):
    segments = read_segments(write("train,platform,departure,arrival\nA,1,06:00,07:00\nA,2,07:10,08:00\n"))
    assert segments["platform"].tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("text", "relief", "message"),
    [
        (TABLE, ["Midd"], "did you mean 'Mid'"),
        (TABLE.replace("06:20,06:21", "06:22,06:21"), [], "row 4: the train departs"),
        (TABLE + "Mon,02,0201,West,07:00,07:00,1\n", [], "row 10: this trip has fewer"),
        (TABLE.replace("23:40", "06:30").replace("00:20", "07:00"), [], "row 6: train '01' is in two places"),
    ],
)
def test_faults(write, text, relief, message):
    with pytest.raises(InputError, match=message):
        read_segments(write(text), relief=relief)
