"""Files in, a segment table out."""

from pathlib import Path

import pandas as pd

from crewgraph._clock import parse_clock
from crewgraph._files import PathLike
from crewgraph.timetable.orlib import is_orlib, read_orlib

COLUMNS = ["segment", "train", "from", "departure", "to", "arrival"]
_HEADERS = dict(zip(["Service", "Rake Num", "Start Station", "Start Time", "End Station", "End Time"], COLUMNS, strict=True))


def read_segments(source: PathLike | pd.DataFrame) -> pd.DataFrame:
    """Read a timetable as a table of segments."""
    if not isinstance(source, pd.DataFrame):
        text = Path(source).read_text(encoding="utf-8-sig")
        source = read_orlib(text) if is_orlib(text) else pd.read_csv(source, dtype=str, keep_default_na=False)
    table = source.rename(columns=_HEADERS).reset_index(drop=True)
    if "segment" not in table:
        table["segment"] = table.index + 1
    for name in ("segment", "train", "from", "to"):
        table[name] = table[name].astype(str) if name in table else ""
    for name in ("departure", "arrival"):
        if table[name].dtype.kind != "i":
            table[name] = table[name].map(parse_clock)
    table.loc[table["arrival"] < table["departure"], "arrival"] += 86400
    table.attrs.setdefault("notes", [])
    return table[COLUMNS + [c for c in table if c not in COLUMNS]]
