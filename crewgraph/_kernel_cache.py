"""Keeps compiled kernels on disk, under names that change with any code that they depend on.

Numba's own cache will not do. It watches only a kernel's own file, though the constants and functions of
other files are compiled in, so after an upgrade it can run old code and prove a wrong bound. It also fails
the caller when the disk is full, and on Windows its test of an unwritable folder never ends.
"""

import ast
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

_ROOT = Path(__file__).parent.parent
_OWN_IMPORT = re.compile(
    rb"^\s*(import crewgraph.*|from (?:crewgraph|\.)\S* import (?:\([^)]*\)|.*))", re.MULTILINE
)
_CHECKSUM_BYTES = sha256().digest_size


class KernelCache(NullCache):
    """One file for each signature and machine: a checksum, then the pickled code. Nothing here raises."""

    def __init__(self, kernel: Callable[..., Any], key: str) -> None:
        source = Path(kernel.__code__.co_filename)
        self._folders = _folders_for(source.parent)
        self._kernel = f"{source.stem}.{kernel.__name__}-"
        self._current = f"{self._kernel}{key}-"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Compiled code needs Numba's runtime alone. Its whole compiler takes a quarter of a second to load.
        rtsys.initialize(context)
        for folder in self._folders:
            # Whatever is wrong with a file, the kernel can be compiled again.
            with suppress(Exception):
                stored = (folder / self._file_name(signature, context.codegen())).read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == sha256(code).digest():
                    return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # It holds addresses that are good in this process only.
            return
        for folder in self._folders:
            with suppress(Exception):
                code = dumps(result._reduce())
                folder.mkdir(parents=True, exist_ok=True)
                self._clear_stale(folder)
                path = folder / self._file_name(signature, result.codegen)
                path.write_bytes(sha256(code).digest() + code)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str:
        variant = f"{signature} {codegen.magic_tuple()} {numba.__version__} {sys.version}"
        return f"{self._current}{_short_hash(variant.encode())}.kernel"

    def _clear_stale(self, folder: Path) -> None:
        for path in folder.glob(f"{self._kernel}*"):
            if not path.name.startswith(self._current):
                path.unlink(missing_ok=True)


def _folders_for(source_folder: Path) -> list[Path]:
    """Where Numba would put them, in the order in which to try."""
    own = f"{source_folder.name}_{_short_hash(bytes(source_folder))}"
    chosen = [Path(numba.config.CACHE_DIR, own)] if numba.config.CACHE_DIR else []
    return chosen or [source_folder / "__pycache__", Path(user_cache_dir("numba", appauthor=False), own)]


def source_key(module: str) -> str | None:
    """A hash of a crewgraph module and all that it imports from crewgraph, or None if it has no source."""
    if _read(module) is None:
        return None
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (found := _read(name)) is not None:
            sources[name], imported = found
            waiting += imported
    return _short_hash(repr(sorted(sources.items())).encode())


@cache
def _read(module: str) -> tuple[bytes, list[str]] | None:
    """A crewgraph module's source, and the names that it imports."""
    if module.partition(".")[0] != "crewgraph":
        return None
    stem = _ROOT.joinpath(*module.split("."))
    for path in (stem / "__init__.py", stem.with_suffix(".py")):
        with suppress(OSError):
            source = path.read_bytes()
            package = ".".join(path.parent.relative_to(_ROOT).parts)
            return source, list(_imported_names(source, package))
    return None


def _imported_names(source: bytes, package: str) -> Iterator[str]:
    # Parsing whole files would slow every start.
    for node in ast.parse(b"\n".join(_OWN_IMPORT.findall(source))).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield origin
            yield from (f"{origin}.{alias.name}" for alias in node.names)  # Each may be a module itself.


def _short_hash(content: bytes) -> str:
    """Short, as Windows limits the length of a path."""
    return sha256(content).hexdigest()[:16]
