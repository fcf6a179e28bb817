"""Vega as one script. Bundling it takes seconds, so it is kept in the user's cache folder."""

import os
from contextlib import suppress
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import altair as alt

from crewgraph._files import write_atomic
from crewgraph.errors import InputError

_VEGA_LITE = ".".join(alt.VEGALITE_VERSION.split(".")[:2])


def vega_script() -> str:
    """JavaScript that defines `vegaEmbed`. A cache that is absent, damaged or read-only only costs time."""
    with suppress(OSError, RuntimeError, ValueError):
        first, _, script = _cache_file().read_bytes().decode().partition("\n")
        if first == _stamp(script):
            return script
    script = _bundle()
    with suppress(InputError, RuntimeError):
        write_atomic(_cache_file(), f"{_stamp(script)}\n{script}")
    return script


def _bundle() -> str:
    import vl_convert

    known = _VEGA_LITE in vl_convert.get_vegalite_versions()
    return vl_convert.javascript_bundle(vl_version=_VEGA_LITE if known else None)  # type: ignore[call-arg]


def _stamp(script: str) -> str:
    return f"// crewgraph cache 1 {sha256(script.encode()).hexdigest()}"


def _cache_file() -> Path:
    folder = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(folder, "crewgraph", f"vega-lite-{_VEGA_LITE}-vl-convert-{version('vl-convert-python')}.js")
