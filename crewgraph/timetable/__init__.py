"""Files in, a validated segment table out; and a synthetic line."""

# ruff: noqa: F401
from crewgraph.timetable.canonical import format_segments, guard_cell, segments_csv, unguard_cell
from crewgraph.timetable.duties import read_duties
from crewgraph.timetable.read import read_segments
from crewgraph.timetable.synthetic import synthetic_line
from crewgraph.timetable.table import read_table

# The other names serve the rest of crewgraph, and are not public.
__all__ = ["read_duties", "read_segments", "synthetic_line"]
