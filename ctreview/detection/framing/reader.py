"""Reading a signal's frames in pieces, and summarising them in chunks that the cache can keep."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Ints, Samples
from ctreview.core.parallel import map_on_cores
from ctreview.core.progress import as_part_of, with_progress
from ctreview.core.runs import without_seams
from ctreview.core.signal import Signal
from ctreview.core.summary_cache import Arrays
from ctreview.detection.framing.thinning import Thinning

_PIECE_SAMPLES = 1 << 19
_PIECES_A_CHUNK = 16  # they are spread over the cores


class Piece(NamedTuple):
    """The signal under some frames, with margins."""

    frame_count: int
    wave: Samples  # at the working rate, with the meter's `reach` to spare at each end
    samples: Samples  # as recorded
    lead: int  # how many of `samples` come before the first frame


class FrameMeter(ABC):
    """What a detector measures in each frame. Its lengths count values at the working rate."""

    activity: str  # in progress reports
    thinning: Thinning
    frame: int
    reach: int  # what a frame's measures depend on, to either side

    @property
    def frame_s(self) -> float:
        return self.frame / self.thinning.working_hz

    @abstractmethod
    def measure(self, piece: Piece) -> Sequence[Samples]:
        """Return one row for each measure, with one value for each of the piece's frames."""


class ChunkFrames(NamedTuple):
    """The measures of a chunk's frames, and of the context around them."""

    rows: Samples
    first: int  # the number of the first of these frames in the recording
    own: slice  # the chunk's own among them

    def own_part_of(self, spans: Ints) -> Ints:
        """Cut rows of start and stop to the chunk's own frames, and number them as in the recording."""
        spans = spans.clip(self.own.start, self.own.stop)
        kept: Ints = spans[spans[:, 0] < spans[:, 1]]
        return self.first + kept


class HeldFrames(NamedTuple):
    """The frames near a timeline's files. A summary's arrays hold these end to end, and no others."""

    edges: Ints  # where each run of them starts and stops, in turn

    @property
    def total(self) -> int:
        return int(np.diff(self.edges)[::2].sum())

    def positions_of(self, frames: ArrayLike) -> Ints:
        """Return where frames lie in those arrays: how many held frames come before each."""
        held_before = np.append(0, np.cumsum(np.diff(self.edges)[::2])).repeat(2)[1:-1]
        return np.rint(np.interp(np.asarray(frames), self.edges, held_before)).astype(np.int64)


class FrameReader:
    """The reader measures pieces at fixed positions, so that no value depends on what else is asked for."""

    def __init__(self, signal: Signal, meter: FrameMeter) -> None:
        self._signal = signal
        self._meter = meter
        self._frame_samples = meter.frame * meter.thinning.step
        self._margin = meter.thinning.margin(meter.reach)
        self._piece_frames = max(_PIECE_SAMPLES, 4 * self._margin) // self._frame_samples
        self._pieces: dict[int, Samples] = {}  # the last ones asked for, by their first frames
        self.count = -(-signal.length // self._frame_samples)
        chunk_samples = _PIECES_A_CHUNK * self._piece_frames * self._frame_samples
        spans = signal.trimmed_spans(chunk_samples, self._frame_samples, self._margin)
        self._chunks = -(-np.array(spans) // self._frame_samples)  # rows of first frame and stop
        self.held = HeldFrames(without_seams(self._chunks))

    def summaries(
        self, name: str, variant: object, context: int, grid: int, summarise: Callable[[ChunkFrames], Arrays]
    ) -> Iterator[tuple[slice, Arrays]]:
        """Yield each chunk's frames in the recording and its summary, from the cache if it is there.

        `summarise` sees at least `context` frames to either side, from a multiple of `grid` on. So a
        recording that grows changes only its last chunks. The time between files is left out.
        """
        activity = self._meter.activity

        def summarise_chunk(first: int, own: slice, stop: int) -> Arrays:
            with as_part_of(activity, own.start / self.count):
                rows = self._read(first, stop)
            return summarise(ChunkFrames(rows, first, slice(own.start - first, own.stop - first)))

        for span in with_progress(activity, self._chunks.tolist()):
            own = slice(*span)
            first = max(0, own.start - context) // grid * grid
            stop = min(own.stop + context, self.count)
            compute = partial(summarise_chunk, first, own, stop)
            behind = self._samples_behind(first, stop)
            yield own, self._signal.kept(f"{name}-{span[0]}", *behind, compute, variant)

    def _samples_behind(self, first: int, stop: int) -> tuple[int, int]:
        """Return the start and stop of the samples that the frames `[first, stop)` depend on."""
        firsts = self._firsts(first, stop)
        stop = firsts[-1] + self._piece_frames
        return firsts[0] * self._frame_samples - self._margin, stop * self._frame_samples + self._margin

    def _read(self, first: int, stop: int) -> Samples:
        firsts = self._firsts(first, stop)
        pieces = map_on_cores(self._meter.activity, self._piece, firsts)
        self._pieces = dict(zip(firsts, pieces, strict=True))
        return np.concatenate(pieces, axis=1)[:, first - firsts[0] : stop - firsts[0]]

    def _firsts(self, first: int, stop: int) -> range:
        return range(first // self._piece_frames * self._piece_frames, stop, self._piece_frames)

    def _piece(self, first: int) -> Samples:
        if first in self._pieces:
            return self._pieces[first]
        meter = self._meter
        count = min(self._piece_frames, self.count - first)
        samples = self._signal.stretch(*self._samples_behind(first, first + 1))
        lead = min(first * self._frame_samples, self._margin)
        origin = lead - meter.reach * meter.thinning.step
        wave = meter.thinning.wave(samples, origin, count * meter.frame + 2 * meter.reach)
        with np.errstate(all="ignore"):  # gaps and flat stretches give NaN, which marks them
            return np.array(meter.measure(Piece(count, wave, samples, lead)), dtype=np.float32)
