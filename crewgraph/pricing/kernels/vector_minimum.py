"""The inner loop of the completion bound in vector instructions, which Numba does not find by itself.

`bounds` and `endings` are flat arrays of rows, and `prices` is one row. A row has `LANES` float64 numbers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from crewgraph._arrays import Array

LANES = 16  # Two of the widest vector registers. More would share a pass among searches that differ too much.
_ROW = ir.VectorType(ir.DoubleType(), LANES)
_CACHE_LINE = 64  # Bytes.
_NUMBERS = (*[types.int64] * 5, types.float64, types.float64)


@intrinsic
def step_back(
    typing: Any, state: Any, start: Any, stop: Any, end: Any, ending: Any, leaving: Any, own: Any,
    endings: Any, bounds: Any, heads: Any, weights: Any,
) -> Any:  # fmt: skip
    """Set bounds[state] to its `own` weight, plus the least of ending there and of going on.

    Ending costs endings[ending] + leaving. The arcs from `start` to `stop` cost weights[arc] +
    bounds[min(heads[arc], end)].
    """
    return types.void(*_NUMBERS, endings, bounds, heads, weights), _generate


@intrinsic
def step_back_priced(
    typing: Any, state: Any, start: Any, stop: Any, end: Any, ending: Any, leaving: Any, own: Any,
    endings: Any, bounds: Any, heads: Any, weights: Any, loads: Any, prices: Any,
) -> Any:  # fmt: skip
    """The same, where an arc also weighs `loads[arc]` times each lane's own price."""
    return types.void(*_NUMBERS, endings, bounds, heads, weights, loads, prices), _generate


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    state, start, stop, end, ending, leaving, own = arguments[: len(_NUMBERS)]
    endings, bounds, heads, weights, *priced = (
        context.make_array(kind)(context, builder, argument).data
        for kind, argument in zip(signature.args[len(_NUMBERS) :], arguments[len(_NUMBERS) :], strict=True)
    )

    def row(data: Any, at: Any) -> Any:
        return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [at])

    def in_every_lane(number: Any) -> Any:
        first_lane = builder.insert_element(_ROW(ir.Undefined), number, end.type(0))
        return builder.shuffle_vector(first_lane, first_lane, ir.VectorType(ir.IntType(32), LANES)(None))

    def of_arc(data: Any, arc: Any) -> Any:
        return builder.load(builder.gep(data, [arc]))

    ending_here = builder.fadd(builder.load(row(endings, ending), align=8), in_every_lane(leaving))
    best = cgutils.alloca_once_value(builder, ending_here)
    prices = builder.load(row(priced[1], end.type(0)), align=8) if priced else None
    with cgutils.for_range_slice(builder, start, stop, start.type(1)) as (arc, _):
        head = builder.sext(of_arc(heads, arc), end.type)
        head = builder.select(builder.icmp_signed("<", head, end), head, end)
        weight = in_every_lane(of_arc(weights, arc))
        if priced:
            weight = builder.fadd(weight, builder.fmul(in_every_lane(of_arc(priced[0], arc)), prices))
        through = builder.fadd(builder.load(row(bounds, head), align=8), weight)
        so_far = builder.load(best)
        builder.store(builder.select(builder.fcmp_ordered("<", through, so_far), through, so_far), best)
    builder.store(builder.fadd(builder.load(best), in_every_lane(own)), row(bounds, state), align=8)
    return context.get_dummy_value()


def empty_rows(tables: int, rows: int) -> Array:
    """So many flat arrays of rows. Each row starts a cache line, or loading it would take one line more."""
    memory = np.empty(tables * rows * LANES + LANES)
    skipped = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[skipped : skipped + tables * rows * LANES].reshape(tables, -1)
