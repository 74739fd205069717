"""The one pass over the samples: a summary of each block, shared by the viewer and the detector."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.parallel import map_on_cores

_LEVEL_FACTOR = 4  # bins of one drawing level in a bin of the next
_CHUNK_BLOCKS = 512 * GROUP  # whole groups, so that no two threads write to one

ReadStretch = Callable[[int, int], Samples]  # the samples [start, stop)
ReadExtremes = Callable[[int, int], tuple[Samples, Samples]]  # the lows and highs of the bins [first, stop)


@dataclass(frozen=True, eq=False)
class Envelope:
    """An envelope holds each block's least and greatest sample, largest magnitude and largest jump."""

    lows: Samples  # NaN in a block with no sample present, as is `highs`
    highs: Samples
    peaks: Samples
    jumps: Samples
    group_peaks: Samples
    group_jumps: Samples
    incomplete_blocks: Ints  # those with a missing sample

    @cached_property
    def extremes(self) -> "Extremes":
        return Extremes(self.lows, self.highs, BLOCK)


@dataclass(frozen=True, eq=False)
class Extremes:
    """The least and the greatest of every `width` samples, for drawing."""

    lows: Samples
    highs: Samples
    width: int

    @cached_property
    def levels(self) -> list[tuple[Samples, Samples]]:
        """Return the lows and highs over ever wider bins."""
        levels = [(self.lows, self.highs)]
        while len(levels[-1][0]) > _LEVEL_FACTOR:
            levels.append(reduce_extremes(*levels[-1], _LEVEL_FACTOR))
        return levels

    def outline(self, start: int, stop: int, width: int) -> tuple[Floats, Samples]:
        """Return the `outline_of` the widest level that is no wider than `width`."""
        level = max(k for k in range(len(self.levels)) if self.width * _LEVEL_FACTOR**k <= width)
        return outline_of(partial(self._read, level), self.width * _LEVEL_FACTOR**level, start, stop, width)

    def _read(self, level: int, first: int, stop: int) -> tuple[Samples, Samples]:
        lows, highs = self.levels[level]
        return lows[first:stop], highs[first:stop]


@dataclass(frozen=True, eq=False)
class SparseExtremes(Extremes):
    """The extremes of some bins only. The others lie in gaps, and take no room."""

    bins: Ints  # the number of each
    bin_count: int  # with those in gaps

    @cached_property
    def _bins_by_level(self) -> list[tuple[Ints, Ints]]:
        """Return each level's bins, and where each begins in the level below."""
        levels = [(self.bins, self.bins[:0])]
        while self.bin_count > _LEVEL_FACTOR ** len(levels):
            wider = levels[-1][0] // _LEVEL_FACTOR
            starts = np.flatnonzero(np.diff(wider, prepend=-1))
            levels.append((wider[starts], starts))
        return levels

    @cached_property
    def levels(self) -> list[tuple[Samples, Samples]]:
        levels = [(self.lows, self.highs)]
        for _, starts in self._bins_by_level[1:]:
            lows, highs = levels[-1]
            levels.append((np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)))
        return levels

    def _read(self, level: int, first: int, stop: int) -> tuple[Samples, Samples]:
        bins, _ = self._bins_by_level[level]
        stop = max(first, min(stop, -(-self.bin_count // _LEVEL_FACTOR**level)))
        held = slice(*bins.searchsorted([first, stop]))
        both = np.full((2, stop - first), np.nan, dtype=np.float32)
        both[:, bins[held] - first] = [each[held] for each in self.levels[level]]
        return both[0], both[1]


def outline_of(
    read: ReadExtremes, read_width: int, start: int, stop: int, width: int
) -> tuple[Floats, Samples]:
    """Return positions and values that draw `[start, stop)`: a low and a high about every `width` samples.

    Bins sit at multiples of their width, so the picture does not shimmer as the view moves.
    """
    start, stop, factor = max(0, start), max(0, stop), round(width / read_width)
    width = factor * read_width
    first_bin = start // width
    lows, highs = reduce_extremes(*read(first_bin * factor, -(-stop // width) * factor), factor)
    values = np.column_stack((lows, highs))
    # Every other bin runs downwards, which halves the length of the line to paint.
    odd = slice((first_bin + 1) % 2, None, 2)
    values[odd] = values[odd, ::-1]
    centres = (np.arange(first_bin, first_bin + len(lows)) + 0.5) * width - 0.5
    return centres.repeat(2), values.ravel()


def envelope_of(samples: Samples) -> Envelope:
    """Return the envelope of one chunk, computed on this thread alone."""
    return build_envelope(lambda start, stop: samples[start:stop], len(samples), on_cores=False)


def build_envelope(read: ReadStretch, length: int, *, on_cores: bool = True) -> Envelope:
    from ctreview.core.envelope_kernels import summarise_blocks  # numba takes long to import

    block_count = -(-length // BLOCK)
    lows, highs, peaks, jumps = np.empty((4, block_count), dtype=np.float32)
    group_peaks, group_jumps = np.zeros((2, -(-block_count // GROUP)), dtype=np.float32)
    incomplete = np.zeros(block_count, dtype=np.bool_)

    def summarise(first: int) -> None:
        stop = min(first + _CHUNK_BLOCKS, block_count)
        lead = min(first, 1)  # one block, for the jump into the first sample
        samples = read((first - lead) * BLOCK, stop * BLOCK)
        summarise_blocks(
            samples,
            lead * BLOCK,
            first,
            stop,
            lows,
            highs,
            peaks,
            jumps,
            group_peaks,
            group_jumps,
            incomplete,
        )

    firsts = range(0, block_count, _CHUNK_BLOCKS)
    if on_cores:
        map_on_cores("Indexing", summarise, firsts)
    else:
        for first in firsts:
            summarise(first)
    return Envelope(lows, highs, peaks, jumps, group_peaks, group_jumps, incomplete.nonzero()[0])


def reduce_extremes(lows: Samples, highs: Samples, factor: int) -> tuple[Samples, Samples]:
    if factor == 1 or not len(lows):
        return lows, highs
    starts = np.arange(0, len(lows), factor)
    return np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)
