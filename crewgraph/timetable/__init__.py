"""Files in, a validated segment table out; and a synthetic line."""

from crewgraph.timetable.canonical import segments_csv as segments_csv
from crewgraph.timetable.read import read_segments as read_segments
from crewgraph.timetable.synthetic import synthetic_line as synthetic_line
