"""A signal too long to hold: samples are read when they are asked for, and summaries are kept on disk.

Summaries are made for chunks at fixed positions, and stamped with whatever those samples come from. So
they are the same as for one array, and a new or changed file costs only the chunks that it touches.
"""

import math
import threading
from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ctreview.core import sample_cache
from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.envelope import Extremes, SparseExtremes, envelope_of, outline_of, reduce_extremes
from ctreview.core.parallel import map_on_cores
from ctreview.core.progress import with_progress
from ctreview.core.runs import without_seams
from ctreview.core.signal import CHUNK_SAMPLES, Processing, Signal, Span, gap_edges
from ctreview.core.start_time import StartTime
from ctreview.core.summary_cache import Arrays, SummaryCache, digest

Item = TypeVar("Item")

_GROUP_SAMPLES = BLOCK * GROUP
_PAGES_HELD = 24
_INDEXED_PAGES_HELD = 128
_INDEX_PAGE_SAMPLES = 1 << 18
_ACTIVITY = "Indexing"


class Recent:
    """The latest few results, whichever thread asks."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._held: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable, compute: Callable[[], Item]) -> Item:
        with self._lock:
            if key in self._held:
                self._held.move_to_end(key)
                return self._held[key]
        item = compute()
        with self._lock:
            self._held[key] = item
            if len(self._held) > self._size:
                self._held.popitem(last=False)
        return item


class LazySignal(Signal, ABC):
    """A subclass says how to `read` samples, and gives the `stamp` of what they come from."""

    is_in_memory = False
    page_samples = 1 << 16  # a short stretch is read as whole pages, which the next frame will want too

    def __init__(
        self,
        length: int,
        rate_hz: float,
        cache: SummaryCache,
        *,
        path: Path | None,
        channel: str | None,
        start: StartTime | None,
    ) -> None:
        self.path, self.channel, self.start, self.rate_hz, self.length = path, channel, start, rate_hz, length
        self.cache = cache
        self._derived, self._deriving = {}, threading.RLock()
        self._pages, self._indexed_pages = Recent(_PAGES_HELD), Recent(_INDEXED_PAGES_HELD)

    @abstractmethod
    def read(self, start: int, stop: int) -> Samples:
        """Return the samples `[start, stop)`, which lie within the signal."""

    @abstractmethod
    def stamp(self, start: int, stop: int) -> object | None:
        """Return plain values that change if those samples do; None if some could not be read."""

    @property
    def samples_mv(self) -> Samples:  # type: ignore[override]
        """Return all the samples, which are read on first use."""
        return self.derive("samples", self._read_all)

    def stretch(self, start: int, stop: int) -> Samples:
        start, stop, size = max(0, start), min(stop, self.length), self.page_samples
        if "samples" in self._derived:
            return super().stretch(start, stop)
        if stop <= start:
            samples = np.empty(0, dtype=np.float32)
        elif stop - start > 4 * size:
            samples = self.read(start, stop)
        else:
            pages = [self._page(first) for first in range(start // size * size, stop, size)]
            samples = (pages[0] if len(pages) == 1 else np.concatenate(pages))[start % size :][: stop - start]
        samples.flags.writeable = False
        return samples

    def hold_if_short(self) -> None:
        if self.length <= min(sample_cache.MAX_IN_MEMORY_BYTES // 4, 2 * self.stored_count):
            self.derive("samples", self._read_all)

    def kept(
        self, name: str, start: int, stop: int, compute: Callable[[], Arrays], variant: object = None
    ) -> Arrays:
        stamp = self._full_stamp(start, stop, variant)
        arrays = self.cache.recall(name, stamp) if stamp else None
        if arrays is None:
            arrays = compute()
            if stamp and stamp == self._full_stamp(start, stop, variant):  # no file was lost meanwhile
                self.cache.keep(name, stamp, arrays)
        return arrays

    def free_memory(self) -> None:
        super().free_memory()
        self._pages = Recent(_PAGES_HELD)
        self._indexed_pages = Recent(_INDEXED_PAGES_HELD)

    def processed(self, processing: Processing) -> Signal:
        return _Processed(self, processing)

    @property
    def extremes(self) -> Extremes:
        return self._index[0]

    def outline(self, start: int, stop: int, pixels: int) -> tuple[Floats, Samples]:
        width, stop = (stop - start) // max(1, pixels), min(stop, self.length)
        if width >= _GROUP_SAMPLES:
            return self.extremes.outline(start, stop, width)
        if width >= BLOCK:
            return outline_of(self._block_extremes, BLOCK, start, stop, width)
        return self._outline_of_samples(start, stop, width, may_have_gaps=True)

    def count_unindexed(self) -> int:
        """Count the chunks that the cache has no index of. Each takes some milliseconds to make."""
        spans = self.trimmed_spans(grid=_GROUP_SAMPLES)
        return sum(not self.cache.recall(f"index-{span[0]}", self._full_stamp(*span) or "") for span in spans)

    def _full_stamp(self, start: int, stop: int, variant: object = None) -> str | None:
        start, stop = max(0, start), min(stop, self.length)
        stamp = self.stamp(start, stop)
        return None if stamp is None else digest(self.rate_hz, start, stop, stamp, variant)

    def _page(self, first: int) -> Samples:
        return self._pages.get(first, lambda: self.read(first, min(first + self.page_samples, self.length)))

    def _read_all(self) -> Samples:
        samples = sample_cache.allocate_samples(self.length)
        for start in with_progress("Reading the recording", range(0, self.length, CHUNK_SAMPLES)):
            stop = min(start + CHUNK_SAMPLES, self.length)
            samples[start:stop] = self.read(start, stop)
        samples.flags.writeable = False
        return samples

    @property
    def _index(self) -> tuple[Extremes, Ints]:
        """Return the extremes of each group of blocks, and the edges of the gaps."""
        return self.derive("index", self._make_index)

    def _make_index(self) -> tuple[Extremes, Ints]:
        def index_chunk(span: Span) -> Arrays:
            lows, highs, edges = self.kept(f"index-{span[0]}", *span, lambda: _index_of(self.stretch(*span)))
            return lows, highs, span[0] // _GROUP_SAMPLES + np.arange(len(lows)), span[0] + edges

        spans = self.trimmed_spans(grid=_GROUP_SAMPLES)
        chunks = map_on_cores(_ACTIVITY, index_chunk, spans)
        lows, highs, groups, edges = map(np.concatenate, zip(*chunks, strict=True))
        skipped = without_seams(np.array([0, *np.ravel(spans), self.length]))
        group_count = -(-self.length // _GROUP_SAMPLES)
        return SparseExtremes(lows, highs, _GROUP_SAMPLES, groups, group_count), np.append(edges, skipped)

    def _gap_edges(self) -> Ints:
        return self._index[1]

    def _block_extremes(self, first_block: int, stop_block: int) -> tuple[Samples, Samples]:
        """Return the lows and highs of some blocks. They are quick to make, and too large to cache."""

        def index_page(start: int) -> Samples:
            envelope = envelope_of(self.stretch(start, start + _INDEX_PAGE_SAMPLES))
            return np.array([envelope.lows, envelope.highs])

        first = first_block * BLOCK // _INDEX_PAGE_SAMPLES * _INDEX_PAGE_SAMPLES
        pages = [
            self._indexed_pages.get(start, partial(index_page, start))
            for start in range(first, min(stop_block * BLOCK, self.length), _INDEX_PAGE_SAMPLES)
        ]
        both = np.concatenate([np.empty((2, 0), dtype=np.float32), *pages], axis=1)
        lows, highs = both[:, first_block - first // BLOCK : stop_block - first // BLOCK]
        return lows, highs

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as an ordinary signal in memory."""
        return object.__new__, (Signal,), self.__getstate__()


class _Processed(LazySignal):
    """A processed signal, made on the same pages as one in memory, so that both give the same values."""

    def __init__(self, source: LazySignal, processing: Processing) -> None:
        super().__init__(
            processing.length,
            processing.rate_hz,
            source.cache.beside(processing.step),
            path=source.path,
            channel=source.channel,
            start=source.start_time,
        )
        self._source, self._processing, self.page_samples = source, processing, processing.page_samples

    @property
    def stored_spans(self) -> list[Span]:
        factor = self.rate_hz / self._source.rate_hz
        spans = self._source.stored_spans
        return [(int(start * factor), min(self.length, math.ceil(stop * factor))) for start, stop in spans]

    def read(self, start: int, stop: int) -> Samples:
        size = self.page_samples
        firsts = range(start // size * size, stop, size)
        pages = [self._processing.page(first, min(first + size, self.length)) for first in firsts]
        return (pages[0] if len(pages) == 1 else np.concatenate(pages))[start % size :][: stop - start]

    def stamp(self, start: int, stop: int) -> object | None:
        size, margin = self.page_samples, self._processing.margin
        factor = self._source.rate_hz / self.rate_hz
        first, last = start // size * size, -(-stop // size) * size
        return self._source._full_stamp(
            int(first * factor) - margin, int(last * factor) + 1 + margin, self._processing.settings
        )


def _index_of(samples: Samples) -> Arrays:
    envelope = envelope_of(samples)
    edges = gap_edges(samples) if len(envelope.incomplete_blocks) else np.empty(0, dtype=np.int64)
    return *reduce_extremes(envelope.lows, envelope.highs, GROUP), edges
