"""Correlating samples with a filter's taps, and with themselves.

No result depends on where in its array a sample lies. The inner loops are explicit vector code, since LLVM
may not reorder a sum of floats, and so would keep each running total in memory.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ctreview.core.arrays import Ints, Samples
from ctreview.core.jit import kernel

_RESULTS_AT_ONCE = 64  # their totals fit in the processor's registers
_TAPS_AT_ONCE = 8  # the shortest filter that thins has nine


@kernel
def correlate(samples: Samples, taps: Samples) -> Samples:
    """Return `np.correlate(samples, taps)`."""
    samples = np.ascontiguousarray(samples)
    taps = np.ascontiguousarray(taps)
    results = np.empty(len(samples) - len(taps) + 1, dtype=np.float32)
    whole = len(results) // _RESULTS_AT_ONCE * _RESULTS_AT_ONCE
    for first in range(0, whole, _RESULTS_AT_ONCE):
        _store_weighted_sums(results, first, samples, taps)
    for i in range(whole, len(results)):
        total = np.float32(0)
        for k in range(len(taps)):
            total += taps[k] * samples[i + k]
        results[i] = total
    return results


@kernel
def thin(samples: Samples, taps: Samples, step: int) -> Samples:
    """Return `np.correlate(samples, taps)[::step]`."""
    if step == 1:
        return correlate(samples, taps)
    samples = np.ascontiguousarray(samples)
    taps = np.ascontiguousarray(taps)
    results = np.empty((len(samples) - len(taps)) // step + 1, dtype=np.float32)
    for i in range(len(results)):
        results[i] = _dot(samples, i * step, taps)
    return results


@kernel
def lag_products(pulses: Samples, start: int, count: int, frame: int, lags: Ints) -> Samples:
    """Sum the products of values that lie a lag apart, for each lag and around each frame."""
    # With a row for each place in a frame, the sums run along rows. Their ends are padded to whole vectors.
    spare = lags.max() // frame + 1
    width = count + 2 * spare + _RESULTS_AT_ONCE
    rows = np.zeros(frame * width, dtype=np.float32)
    for place in range(frame):
        source = pulses[start - spare * frame + place :: frame]
        row = rows[place * width :]
        for f in range(count + 2 * spare):
            row[f] = source[f]
    sums = np.empty(len(lags) * count + _RESULTS_AT_ONCE, dtype=np.float32)
    earlier = np.empty(frame, dtype=np.int64)
    later = np.empty(frame, dtype=np.int64)
    for k in range(len(lags)):
        for place in range(frame):
            early = spare * frame - lags[k] // 2 + place
            late = early + lags[k]
            earlier[place] = early % frame * width + early // frame
            later[place] = late % frame * width + late // frame
        totals = sums[k * count :]  # what spills past a lag's end is overwritten by the next
        for first in range(0, count, _RESULTS_AT_ONCE):
            _store_product_sums(totals, first, rows, earlier, later)
    return sums[: len(lags) * count].reshape(len(lags), count)


@intrinsic
def _store_weighted_sums(_typing_context: Any, results: Any, first: Any, samples: Any, taps: Any) -> Any:
    """Set `results[i]` to the sum of `taps[k] * samples[i + k]`, for a vector of `i` from `first` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        code = _VectorCode(context, builder, signature, arguments, _RESULTS_AT_ONCE)
        results, first, samples, taps = code.arguments

        def term(k: Any) -> Any:
            values = builder.load(code.vector_at(samples, first, k), align=4)
            return builder.fmul(code.repeated(code.item(taps, k)), values)

        builder.store(code.sum(taps.nitems, term), code.vector_at(results, first), align=4)

    return types.void(results, first, samples, taps), generate


@intrinsic
def _store_product_sums(
    _typing_context: Any, results: Any, first: Any, values: Any, earlier: Any, later: Any
) -> Any:
    """Set `results[i]` to the sum of `values[i + earlier[k]] * values[i + later[k]]`, for a vector of `i`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        code = _VectorCode(context, builder, signature, arguments, _RESULTS_AT_ONCE)
        results, first, values, earlier, later = code.arguments

        def term(k: Any) -> Any:
            early = builder.load(code.vector_at(values, first, code.item(earlier, k)), align=4)
            late = builder.load(code.vector_at(values, first, code.item(later, k)), align=4)
            return builder.fmul(early, late)

        builder.store(code.sum(earlier.nitems, term), code.vector_at(results, first), align=4)

    return types.void(results, first, values, earlier, later), generate


@intrinsic
def _dot(_typing_context: Any, samples: Any, first: Any, taps: Any) -> Any:
    """Return the sum of `taps[k] * samples[first + k]`. There are at least `_TAPS_AT_ONCE` taps."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        code = _VectorCode(context, builder, signature, arguments, _TAPS_AT_ONCE)
        samples, first, taps = code.arguments
        size = first.type(_TAPS_AT_ONCE)

        def products_from(k: Any) -> Any:
            weights = builder.load(code.vector_at(taps, k), align=4)
            return builder.fmul(weights, builder.load(code.vector_at(samples, first, k), align=4))

        whole_count = builder.udiv(taps.nitems, size)
        totals = code.sum(whole_count, lambda number: products_from(builder.mul(number, size)))
        # The last vector ends with the taps, so its first products are in the totals already.
        last = products_from(builder.sub(taps.nitems, size))
        to_the_end = ir.VectorType(ir.IntType(32), _TAPS_AT_ONCE)(list(range(_TAPS_AT_ONCE))[::-1])
        left_over = builder.trunc(builder.urem(taps.nitems, size), ir.IntType(32))
        is_new = builder.icmp_unsigned("<", to_the_end, code.repeated(left_over))
        return code.total_of(builder.fadd(totals, builder.select(is_new, last, code.vector(None))))

    return types.float32(samples, first, taps), generate


class _VectorCode:
    """Writes the LLVM code that the intrinsics share."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any, size: int) -> None:
        for kind in signature.args:
            if isinstance(kind, types.Array) and (kind.layout != "C" or kind.dtype == types.float64):
                raise TypeError(f"Vector code needs contiguous arrays of 32-bit floats, not {kind}.")
        self._builder = builder
        self._size = size
        self.vector = ir.VectorType(ir.FloatType(), size)
        self.arguments = [
            context.make_array(kind)(context, builder, value) if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]

    def item(self, array: Any, index: Any) -> Any:
        return self._builder.load(self._builder.gep(array.data, [index]))

    def vector_at(self, array: Any, *shifts: Any) -> Any:
        """Return the address of the vector that begins at the sum of the shifts."""
        address = array.data
        for shift in shifts:
            address = self._builder.gep(address, [shift])
        return self._builder.bitcast(address, self.vector.as_pointer())

    def repeated(self, value: Any) -> Any:
        empty = ir.VectorType(value.type, self._size)(None)
        return self._shuffled(self._builder.insert_element(empty, value, ir.IntType(32)(0)), [0] * self._size)

    def sum(self, count: Any, term: Callable[[Any], Any]) -> Any:
        """Return the sum of the vectors `term(0)` to `term(count - 1)`."""
        builder = self._builder
        totals = cgutils.alloca_once_value(builder, self.vector(None))
        with cgutils.for_range(builder, count) as loop:
            builder.store(builder.fadd(builder.load(totals), term(loop.index)), totals)
        return builder.load(totals)

    def total_of(self, vector: Any) -> Any:
        """Return the sum of a vector's values, by adding its halves until one is left."""
        while (half := vector.type.count // 2) > 0:
            lower = self._shuffled(vector, list(range(half)))
            upper = self._shuffled(vector, list(range(half, 2 * half)))
            vector = self._builder.fadd(lower, upper)
        return self._builder.extract_element(vector, ir.IntType(32)(0))

    def _shuffled(self, vector: Any, order: list[int]) -> Any:
        return self._builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))
