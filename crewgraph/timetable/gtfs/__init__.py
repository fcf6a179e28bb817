"""GTFS Schedule feeds, zipped or in a folder."""

from crewgraph.timetable.gtfs.feed import is_feed
from crewgraph.timetable.gtfs.read import read_gtfs

__all__ = ["is_feed", "read_gtfs"]
