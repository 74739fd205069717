"""The one pass over the samples: a summary of each block, shared by the viewer and the detector."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ctreview.core.arrays import Flags, Floats, Ints, Samples
from ctreview.core.jit import kernel
from ctreview.core.parallel import map_on_cores

BLOCK = 128  # samples in a block
GROUP = 16  # blocks in a group, which lets the detector skip quiet minutes
_LEVEL_FACTOR = 4  # bins of one drawing level in a bin of the next
_CHUNK_BLOCKS = 512 * GROUP  # whole groups, so that no two threads write to one


@dataclass(frozen=True, eq=False)
class Envelope:
    """Per block of the samples present: least, greatest, largest magnitude, largest jump into a sample."""

    samples: Samples
    lows: Samples  # NaN in a block with no sample present, as is `highs`
    highs: Samples
    peaks: Samples
    jumps: Samples
    group_peaks: Samples
    group_jumps: Samples
    incomplete_blocks: Ints  # those with a missing sample

    @cached_property
    def levels(self) -> list[tuple[Samples, Samples]]:
        """Lows and highs over ever wider bins, starting with the blocks."""
        levels = [(self.lows, self.highs)]
        while len(levels[-1][0]) > _LEVEL_FACTOR:
            levels.append(_reduce(*levels[-1], _LEVEL_FACTOR))
        return levels

    def outline(self, start: int, stop: int, pixels: int) -> tuple[Floats, Samples]:
        """Sample positions and values that draw `[start, stop)`, about two points a pixel, NaN in gaps.

        Bins sit at multiples of their width, so the picture does not shimmer as the view moves.
        """
        width = max(1, (stop - start) // max(1, pixels))
        start, stop = max(0, start), max(0, min(stop, len(self.samples)))
        if width <= 2:
            return np.arange(start, stop, dtype=np.float64), _present(self.samples[start:stop])
        lows, highs, level_width = self.samples, self.samples, 1
        for level, summary in enumerate(self.levels):
            if BLOCK * _LEVEL_FACTOR**level <= width:
                (lows, highs), level_width = summary, BLOCK * _LEVEL_FACTOR**level
        factor = round(width / level_width)
        width = factor * level_width
        first_bin = start // width
        part = slice(first_bin * factor, -(-stop // width) * factor)
        lows, highs = lows[part], highs[part]
        if level_width == 1 and len(self.incomplete_blocks):
            lows = highs = _present(lows)
        lows, highs = _reduce(lows, highs, factor)
        values = np.column_stack((lows, highs))
        # Every other bin runs downwards, which halves the length of the line to paint.
        odd = slice((first_bin + 1) % 2, None, 2)
        values[odd] = values[odd, ::-1]
        centres = (np.arange(first_bin, first_bin + len(lows)) + 0.5) * width - 0.5
        return centres.repeat(2), values.ravel()


def build_envelope(samples: Samples) -> Envelope:
    block_count = -(-len(samples) // BLOCK)
    lows, highs, peaks, jumps = np.empty((4, block_count), dtype=np.float32)
    group_peaks, group_jumps = np.zeros((2, -(-block_count // GROUP)), dtype=np.float32)
    incomplete = np.zeros(block_count, dtype=np.bool_)

    def summarise(first: int) -> None:
        stop = min(first + _CHUNK_BLOCKS, block_count)
        _summarise(samples, first, stop, lows, highs, peaks, jumps, group_peaks, group_jumps, incomplete)

    map_on_cores("Indexing", summarise, range(0, block_count, _CHUNK_BLOCKS))
    return Envelope(samples, lows, highs, peaks, jumps, group_peaks, group_jumps, incomplete.nonzero()[0])


def _present(samples: Samples) -> Samples:
    return np.where(np.isfinite(samples), samples, np.float32(np.nan))


def _reduce(lows: Samples, highs: Samples, factor: int) -> tuple[Samples, Samples]:
    if factor == 1 or not len(lows):
        return lows, highs
    starts = np.arange(0, len(lows), factor)
    return np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)


@kernel
def _summarise(
    samples: Samples,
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
        start = block * BLOCK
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
    """Low, high and jump of a whole block that has a sample before it, as explicit vector code.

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
