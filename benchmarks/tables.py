"""Markdown tables of the results, and a file that gets each row as soon as it is known."""

import json
import os
import platform
import sys
from collections import defaultdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1


class Results:
    def __init__(self, file: Path) -> None:
        self._file, self._run = file, datetime.now(UTC).isoformat(timespec="seconds")
        self._tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._append("Run", {"command": sys.argv[1:], "hardware": hardware()})

    def add(self, table: str, row: dict[str, Any]) -> None:
        self._tables[table].append(row)
        self._append(table, row)
        print(f"{table}: {', '.join(f'{key} {_cell(key, row[key])}' for key in row)}", file=sys.stderr)

    def _append(self, table: str, row: dict[str, Any]) -> None:
        record = {"format_version": FORMAT_VERSION, "run": self._run, "table": table} | row
        with self._file.open("a", encoding="utf-8") as file:
            file.write(json.dumps(record, ensure_ascii=False) + "\n")

    @property
    def sound(self) -> bool:
        """False if something failed to run, or a checker rejected a plan. Missing a target is neither."""
        verdicts = [row.get("checked") or "" for rows in self._tables.values() for row in rows]
        return "Failures" not in self._tables and not any(text.startswith("REJECTED") for text in verdicts)

    def markdown(self) -> str:
        lines = [hardware()]
        for title, rows in self._tables.items():
            names = list(dict.fromkeys(name for row in rows for name in row))
            cells = [names, ["---"] * len(names), *([_cell(n, row.get(n)) for n in names] for row in rows)]
            lines += ["", f"## {title}", "", *(f"| {' | '.join(row)} |" for row in cells)]
        return "\n".join(lines)


def _cell(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, float):
        style = {"gap": ".2%", "cost": ".6g", "bound": ".6g"}.get(name, ".0f" if value >= 100 else ".3g")
        return format(value, style)
    return "-" if value is None else " ".join(str(value).replace("|", "/").split())


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    versions = ", ".join(f"{name} {version(name)}" for name in ("crewgraph", "numba", "highspy"))
    return (
        f"{names[0] if names else platform.machine()}, {cores} cores, {memory:.0f} GB; "
        f"{platform.system()}, Python {platform.python_version()}, {versions}."
    )
