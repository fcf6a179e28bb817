import pandas as pd
import pytest

from crewgraph.errors import InputError
from crewgraph.timetable import read_segments, segments_csv

FILE = " 3 480\n 1 60\n 70 100\n 80 200\n 1 2 15\n 1 3 7\n"


def test_recognised_by_content_and_kept_through_csv(write):
    segments = read_segments(write(FILE, "anything.dat"))
    assert segments.to_numpy().tolist() == [
        ["1", "", "", 60, "", 3600, "2:15 3:7", "480min"],
        ["2", "", "", 4200, "", 6000, "", "480min"],
        ["3", "", "", 4800, "", 12000, "", "480min"],
    ]
    pd.testing.assert_frame_equal(read_segments(write(segments_csv(segments))), segments)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILE + "2 4 9", "row 7"),
        (FILE + "2 3", "row 7"),
        ("4" + FILE[2:], "row 5"),
        (FILE[:14], "announces 3"),
    ],
)
def test_damaged_files(write, text, message):
    with pytest.raises(InputError, match=message):
        read_segments(write(text))
