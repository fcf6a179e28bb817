"""Files in, a validated segment table out; and a synthetic line."""

from crewgraph.timetable.canonical import format_segments, guard_cell, segments_csv, unguard_cell
from crewgraph.timetable.read import read_segments
from crewgraph.timetable.synthetic import synthetic_line

__all__ = ["format_segments", "guard_cell", "read_segments", "segments_csv", "synthetic_line", "unguard_cell"]
