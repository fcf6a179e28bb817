"""crewgraph demo"""

from pathlib import Path

import typer

from crewgraph.cli.results import require_plan_folder
from crewgraph.cli.solve import Folder, solve_and_save
from crewgraph.cli.terminal import note

# The gap ends the search in about a second; the time limit is for a slow machine.
_TIME_LIMIT, _GAP = 30, 0.01


def demo(context: typer.Context, *, out: Folder = Path("demo")) -> None:
    """Solve the bundled synthetic line."""
    from crewgraph import load_model, synthetic_line
    from crewgraph.export.text import write_csv
    from crewgraph.timetable import segments_csv

    require_plan_folder(out)
    segments = synthetic_line(peak_headway="6min", off_peak_headway="10min", relief=0)
    timetable = out / "segments.csv"
    write_csv(timetable, segments_csv(segments))
    note(f"Planning a synthetic line of {len(segments)} segments ({timetable}) under the model metro.")
    solve_and_save(segments, load_model("metro"), out, started=context.obj, time_limit=_TIME_LIMIT, gap=_GAP)
