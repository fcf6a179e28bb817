"""One vector instruction's worth of the completion bound. Numba does not vectorise so short a loop itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 16


@intrinsic
def relax(typing: Any, target: Any, row: Any, source: Any, other: Any, weight: Any) -> Any:
    """Lower each lane of `target`'s row to the same lane of `source`'s other row, plus `weight`.

    Both are flat float64 arrays of rows of `LANES` numbers.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), LANES)

        def address(position: int) -> Any:
            array = context.make_array(signature.args[position])(context, builder, arguments[position])
            return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [arguments[position + 1]])

        single = builder.insert_element(vector(ir.Undefined), arguments[4], ir.IntType(32)(0))
        weights = builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), LANES)(None))
        through, own = (
            builder.fadd(builder.load(address(2), align=8), weights),
            builder.load(address(0), align=8),
        )
        builder.store(
            builder.select(builder.fcmp_ordered("<", through, own), through, own), address(0), align=8
        )
        return context.get_dummy_value()

    return types.void(target, types.intp, source, types.intp, types.float64), generate
