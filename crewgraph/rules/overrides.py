"""Dotted keys into the nested tables of a model, as `--set KEY=VALUE` gives them."""

import tomllib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from crewgraph.errors import ModelError


def parse_assignment(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE. The value is TOML, or else plain text; "none" unsets the key."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise ModelError(f"cannot read the setting {text!r}; write it like spell.max=2h")
    return key, parse_value(value)


def parse_value(text: str) -> Any:
    if text.lower() == "none":
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]"):  # The shell has eaten the quotes.
            return [item.strip() for item in text[1:-1].split(",")]
        return text


def override(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of `tables` with each dotted key set, or removed where its value is None."""
    result = deepcopy(dict(tables))
    for key, value in changes.items():
        *parents, leaf = _path(key)
        table = result
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise ModelError(f"cannot set {key}: {parent} is not a table; set it as a whole")
        if value is None and leaf in table:
            del table[leaf]
        else:
            table[leaf] = deepcopy(value)
    return result


def _path(key: str) -> list[str]:
    parts = str(key).replace('"', "").split(".")
    # The keys of [soft] are rule names, which have dots of their own.
    if parts[0] == "soft" and len(parts) > 2:
        if parts[-1] in ("fixed", "per_minute", "per_unit"):
            return ["soft", ".".join(parts[1:-1]), parts[-1]]
        return ["soft", ".".join(parts[1:])]
    return parts


def flatten(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each setting with its dotted key."""
    for key, value in tables.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
