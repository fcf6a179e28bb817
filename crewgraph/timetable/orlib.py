"""OR-Library's crew scheduling files (Beasley and Cao, 1996)."""

import re

import pandas as pd

from crewgraph._clock import MINUTE


def is_orlib(text: str) -> bool:
    return re.match(r"\s*\d+[ \t]+\d+\s*\n\s*\d+[ \t]+\d+\s", text) is not None


def read_orlib(text: str) -> pd.DataFrame:
    words = text.split()
    n = int(words[0])
    times, arcs = [int(w) * MINUTE for w in words[2 : 2 + 2 * n]], words[2 + 2 * n :]
    ids = [str(i + 1) for i in range(n)]
    after: dict[str, list[str]] = {i: [] for i in ids}
    for i, j, cost in zip(arcs[::3], arcs[1::3], arcs[2::3], strict=True):
        after[i].append(f"{j}:{cost}")
    return pd.DataFrame({"segment": ids, "train": "", "from": "", "departure": times[::2], "to": "",
        "arrival": times[1::2], "successors": [" ".join(a) for a in after.values()], "max_spread": f"{words[1]}min"})
