"""The compiled pass that summarises each block of samples."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ctreview.core.arrays import Flags, Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.jit import kernel


@kernel
def summarise_blocks(
    samples: Samples,
    lead: int,
    first_block: int,
    stop_block: int,
    lows: Samples,
    highs: Samples,
    peaks: Samples,
    jumps: Samples,
    group_peaks: Samples,
    group_jumps: Samples,
    incomplete: Flags,
) -> None:
    for block in range(first_block, stop_block):
        start = lead + (block - first_block) * BLOCK
        ordinary = start > 0 and start + BLOCK <= len(samples)
        if ordinary:
            low, high, jump = _summarise_ordinary(samples, start)
            ordinary = jump < np.inf
        if ordinary:
            peak = max(-low, high)
        else:
            low, high, jump, incomplete[block] = _summarise_carefully(samples, start)
            peak = max(-low, high) if low <= high else np.float32(0)
        lows[block], highs[block], peaks[block], jumps[block] = low, high, peak, jump
        group_peaks[block // GROUP] = max(group_peaks[block // GROUP], peak)
        group_jumps[block // GROUP] = max(group_jumps[block // GROUP], jump)


@kernel
def _summarise_carefully(samples: Samples, start: int) -> tuple[np.float32, np.float32, np.float32, bool]:
    low, high, jump, incomplete = np.float32(np.inf), np.float32(-np.inf), np.float32(0), False
    for i in range(start, min(start + BLOCK, len(samples))):
        if not np.isfinite(samples[i]):
            incomplete = True
            continue
        low, high = min(low, samples[i]), max(high, samples[i])
        if i > 0 and np.isfinite(samples[i - 1]):
            jump = max(jump, abs(samples[i] - samples[i - 1]))
    if low > high:
        low = high = np.float32(np.nan)
    return low, high, jump, incomplete


@intrinsic
def _summarise_ordinary(_typing_context: Any, samples: Any, start: Any) -> Any:
    """Return the low, high and jump of a whole block that has a sample before it, by explicit vector code.

    LLVM leaves a float minimum scalar, because of NaN. Here the jumps are compared as integers, among
    which NaN and infinity are the largest, so a missing sample shows in the jump and voids the rest.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats, integers = ir.VectorType(ir.FloatType(), BLOCK), ir.VectorType(ir.IntType(32), BLOCK)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data

        def load(shift: int) -> Any:
            address = builder.gep(data, [builder.add(arguments[1], arguments[1].type(shift))])
            return builder.load(builder.bitcast(address, floats.as_pointer()), align=1)

        def reduce(name: str, vector: Any, flags: tuple[str, ...] = ()) -> Any:
            kind = ir.FunctionType(vector.type.element, [vector.type])
            function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.{name}")
            return builder.call(function, [vector], fastmath=flags)

        values = load(0)
        steps = builder.bitcast(builder.fsub(values, load(-1)), integers)
        jump_bits = reduce(f"smax.v{BLOCK}i32", builder.and_(steps, integers([0x7FFFFFFF] * BLOCK)))
        low, high = (reduce(f"{name}.v{BLOCK}f32", values, ("nnan",)) for name in ("fmin", "fmax"))
        jump = builder.bitcast(jump_bits, ir.FloatType())
        return context.make_tuple(builder, signature.return_type, (low, high, jump))

    return types.UniTuple(types.float32, 3)(samples, start), generate
