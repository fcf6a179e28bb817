"""Turn a metro timetable into the fewest, best driver duties."""
