"""DataFrames in, and the canonical CSV out and in again."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewgraph.errors import InputError
from crewgraph.timetable import read_segments, segments_csv, synthetic_line
from crewgraph.timetable.canonical import guard_cell, unguard_cell


@pytest.mark.parametrize(
    "times",
    [
        [21900, 24600],
        [21900.0, 24600.0],
        ["6:05", "06:50:00"],
        [dt.time(6, 5), dt.time(6, 50)],
        pd.to_timedelta(["06:05:00", "06:50:00"]),
        pd.to_datetime(["2026-03-04 06:05", "2026-03-04 06:50"]),
        pd.to_datetime(["2026-03-04 06:05", "2026-03-04 06:50"]).tz_localize("UTC"),
    ],
)
def test_kinds_of_time(times):
    frame = pd.DataFrame(
        {"departure": [times[0]], "arrival": [times[1]], "km": [1.5], "train": [717.0]}, index=[9]
    )
    before = frame.copy()
    segments = read_segments(frame)
    assert segments.to_numpy().tolist() == [["1", "717", "", 21900, "", 24600, 1.5]]
    assert segments["departure"].dtype == segments["arrival"].dtype == "int64"
    assert isinstance(segments.index, pd.RangeIndex)
    pd.testing.assert_frame_equal(frame, before)


def test_reading_twice_changes_nothing():
    once = read_segments(pd.DataFrame({"start": ["23:50"], "end": ["00:20"], "note": [None], "km": [2]}))
    once.attrs["mine"] = 1
    twice = read_segments(once)
    pd.testing.assert_frame_equal(twice, once)
    assert twice.attrs == once.attrs and twice.attrs["notes"]
    twice.loc[0, "arrival"] = 0
    assert once.loc[0, "arrival"] == 87600


def test_ids_may_be_the_index():
    line = synthetic_line()
    pd.testing.assert_frame_equal(read_segments(line.set_index("segment")), line)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("arrival", 0, "not after"),
        ("departure", -60, "from 00:00|not a time"),
        ("segment", "S001", "already used"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_an_edited_table_is_checked_again(column, value, cause, order):
    line = synthetic_line()
    line.loc[5, column] = value
    with pytest.raises(InputError, match=f"row 5: .*({cause})"):
        read_segments(line.iloc[:, ::order])


def test_the_guard_comes_off_exactly():
    assert [guard_cell(text) for text in ("=1+1", "-5", "'s-Gravenhage", "a=b")] == [
        "'=1+1",
        "'-5",
        "'s-Gravenhage",
        "a=b",
    ]
    for text in ("=A1", "'=A1", "''@x", "'plain", ""):
        assert unguard_cell(guard_cell(text)) == text


text = st.text("a1=+-@'\",;|# 站é", min_size=1, max_size=6).map(str.strip).filter(bool)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.tuples(text, text, st.integers(0, 200_000), st.integers(1, 9000)),
        min_size=1,
        max_size=5,
        unique_by=lambda row: row[0],
    )
)
def test_the_canonical_csv_comes_back_the_same(tmp_path_factory, rows):
    frame = pd.DataFrame(rows, columns=["segment", "=note", "departure", "arrival"])
    segments = read_segments(frame.assign(arrival=frame["departure"] + frame["arrival"]))
    path = tmp_path_factory.mktemp("csv") / "segments.csv"
    path.write_text(segments_csv(segments), encoding="utf-8")
    pd.testing.assert_frame_equal(read_segments(path), segments)
