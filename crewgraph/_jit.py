"""How crewgraph compiles: once, to a cache, and free of the GIL so that threads run side by side."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(
    *, allocates: bool = False, inline: bool = False, **options: Any
) -> Callable[[Function], Function]:
    """Compile a function with Numba. One that makes no arrays is spared the cost of counting references."""
    options |= {"nogil": True, "error_model": "numpy", "_nrt": allocates, "forceinline": inline}
    if inline:
        options |= {"no_cpython_wrapper": True}
    options |= {"no_cfunc_wrapper": True}

    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, njit(cache=not inline, **options)(function))
        except RuntimeError:  # Neither the package nor the user's cache folder is writable.
            return cast(Function, njit(**options)(function))

    return compile_lazily
