"""One channel of a recording, in millivolts."""

import math
import threading
import zlib
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK
from ctreview.core.clock_changes import ClockChange
from ctreview.core.envelope import Envelope, Extremes, build_envelope, outline_of
from ctreview.core.errors import InputError, require_kind
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.progress import with_progress
from ctreview.core.runs import run_edges, without_seams
from ctreview.core.sample_cache import allocate_samples, moved_to_cache
from ctreview.core.start_time import StartSource, StartTime
from ctreview.core.summary_cache import Arrays

MIN_RATE_HZ, MAX_RATE_HZ = 1e-3, 1e6
CHUNK_SAMPLES = 1 << 22
_NEEDED_TO_DRAW = {"conditioned", "envelope", "fingerprint", "gaps", "index"}  # of all that is derived

Derived = TypeVar("Derived")
Span = tuple[int, int]  # the samples [start, stop)


def require_signal(signal: object) -> None:
    require_kind("signal", signal, Signal, "a Signal, from read_signal(path) or Signal(samples_mv, rate_hz)")


class Processing(NamedTuple):
    """How to make one signal from another, a page at a time."""

    step: str
    settings: object  # plain values that tell it from the same step done otherwise
    length: int
    rate_hz: float
    page_samples: int
    margin: int  # how many of the source's samples a page depends on, to either side
    page: Callable[[int, int], Samples]


def gap_edges(samples: Samples) -> Ints:
    """Return where each run of missing samples begins and ends."""
    return run_edges(~np.isfinite(samples))


class Signal:
    """Evenly spaced samples in mV, with NaN in gaps. Time counts from the first sample.

    Args:
        samples_mv: One row of numbers. A float32 array is shared, not copied, and summaries of it are
            kept: do not change it afterwards.
        rate_hz: Samples a second.
        path: The file that the samples came from, for messages and exports.
        channel: The channel's name, likewise.
        start: The clock at the first sample.

    Example:
        >>> ct.Signal([0.01, -0.02, float("nan"), 0.03], rate_hz=2).duration_s
        2.0
    """

    # `samples_mv` is for users. Within ctreview all samples come through `stretch`, so that a subclass
    # need not hold them in memory.
    is_in_memory = True

    def __init__(
        self,
        samples_mv: ArrayLike,
        rate_hz: float,
        *,
        path: PathLike | None = None,
        channel: str | None = None,
        start: datetime | StartTime | None = None,
    ) -> None:
        self.path = None if path is None else Path(path)
        self.channel = channel
        self.start = start
        try:
            with np.errstate(over="ignore"):
                if np.iscomplexobj(samples_mv):
                    raise TypeError("these are complex")
                if hasattr(samples_mv, "filled"):  # what a masked array hides is missing
                    samples_mv = np.ma.filled(np.ma.asarray(samples_mv, dtype=np.float32), np.nan)
                samples = np.asarray(samples_mv, dtype=np.float32, order="C")
            self.rate_hz = float(rate_hz)
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name}: the samples and the rate must be numbers ({error}).") from error
        if samples.ndim != 1 or not samples.size:
            raise InputError(f"{self.name}: the samples have shape {samples.shape}. Give one row of them.")
        if not MIN_RATE_HZ <= self.rate_hz <= MAX_RATE_HZ:
            raise InputError(
                f"{self.name}: a rate of {rate_hz} Hz is impossible. "
                f"Give one from {MIN_RATE_HZ} to {MAX_RATE_HZ:,.0f} Hz."
            )
        self.samples_mv: Samples = np.require(samples, requirements="A").view()
        self.samples_mv.flags.writeable = False
        self.length = len(samples)  # in samples, missing ones included
        self._derived: dict[str, tuple[Hashable, Any]] = {}
        self._deriving = threading.RLock()

    @property
    def start(self) -> datetime | None:
        """The clock at the first sample. `start_time` also has its source and its zone."""
        return self.start_time.dated if self.start_time else None

    @start.setter
    def start(self, start: datetime | StartTime | None) -> None:
        require_kind("start", start, datetime | StartTime | None, "a datetime")
        self.start_time = StartTime(start, StartSource.USER) if isinstance(start, datetime) else start

    @property
    def clock_changes(self) -> tuple[ClockChange, ...]:
        """The changes for daylight saving. Only a timeline's files can show them."""
        return ()

    @property
    def duration_s(self) -> float:
        return self.length / self.rate_hz

    @property
    def name(self) -> str:
        """Return what messages call this signal."""
        source = self.path.name if self.path else "The signal"
        return f"{source}, channel {self.channel}" if self.channel else source

    @property
    def envelope(self) -> Envelope:
        return self.derive("envelope", lambda: build_envelope(self.stretch, self.length))

    @property
    def extremes(self) -> Extremes:
        return self.envelope.extremes

    @property
    def gaps(self) -> Intervals:
        """Return the runs of missing samples."""
        return self.derive("gaps", self._find_gaps)

    @property
    def stored_spans(self) -> list[Span]:
        """Return the stretches outside which every sample is known to be missing, without reading any."""
        return [(0, self.length)]

    @property
    def stored_count(self) -> int:
        return sum(stop - start for start, stop in self.stored_spans)

    @property
    def fingerprint(self) -> str:
        """Return a text that changes when the rate or any sample does."""
        return self.derive("fingerprint", lambda: self.fingerprint_of_first(self.length))

    def derive(self, name: str, compute: Callable[[], Derived], variant: Hashable = None) -> Derived:
        """Compute something from the samples once, whichever thread asks. One variant a name is kept."""
        kept = self._derived.get(name)
        if kept is None or kept[0] != variant:
            with self._deriving:
                kept = self._derived.get(name)
                if kept is None or kept[0] != variant:
                    kept = self._derived[name] = (variant, compute())
        return kept[1]

    def kept(
        self, name: str, start: int, stop: int, compute: Callable[[], Arrays], variant: object = None
    ) -> Arrays:
        """Compute arrays from the samples `[start, stop)`. A signal that is not in memory keeps them on disk.

        They must depend on nothing else but the `variant`, which is plain values. One variant a name is kept.
        """
        return compute()

    def hold_if_short(self) -> None:
        """Read a short signal into memory, before work that passes over its samples many times."""

    def free_memory(self) -> None:
        """Give up whatever a few stretches can be drawn without. It is made again if it is needed."""
        self._derived = {name: kept for name, kept in self._derived.items() if name in _NEEDED_TO_DRAW}
        if self.is_in_memory:
            self.samples_mv = moved_to_cache(self.samples_mv)

    def processed(self, processing: Processing) -> "Signal":
        samples = allocate_samples(processing.length)
        for start in with_progress(processing.step, range(0, processing.length, processing.page_samples)):
            stop = min(start + processing.page_samples, processing.length)
            samples[start:stop] = processing.page(start, stop)
        return self.with_samples(samples, processing.rate_hz)

    def with_samples(self, samples_mv: Samples, rate_hz: float) -> "Signal":
        """Return the same channel with other samples."""
        return Signal(samples_mv, rate_hz, path=self.path, channel=self.channel, start=self.start_time)

    def sample_count(self, time_s: float) -> int:
        """Return a length of time in samples: the nearest count, and at least one."""
        return max(1, math.floor(time_s * self.rate_hz + 0.5))

    def is_from(self, path: Path) -> bool:
        with suppress(OSError):
            return bool(self.path and path.samefile(self.path))
        return False

    def stretch(self, start: int, stop: int) -> Samples:
        """Return the samples `[start, stop)`, as far as the recording reaches. They are read-only."""
        return self.samples_mv[max(0, start) : max(0, stop)]

    def between(self, onset_s: float, offset_s: float) -> Samples:
        """Return the `stretch` between two times."""
        return self.stretch(round(onset_s * self.rate_hz), round(offset_s * self.rate_hz))

    def trimmed_spans(self, size: int = CHUNK_SAMPLES, grid: int = 1, margin: int = 0) -> list[Span]:
        """Return chunks of `size` samples, without what lies more than `margin` from the `stored_spans`.

        So the time between a timeline's files costs nothing. Edges lie on a `grid`, which divides `size`.
        """
        by_chunk: dict[int, Span] = {}
        for first, last in self.stored_spans:
            first = max(0, first - margin) // grid * grid
            last = min(self.length, -(-(last + margin) // grid) * grid)
            for chunk in range(first // size * size, last, size):
                start = by_chunk[chunk][0] if chunk in by_chunk else max(first, chunk)
                by_chunk[chunk] = (start, min(last, chunk + size))
        return list(by_chunk.values())

    def thinned(self, activity: str, stride: int) -> tuple[Ints, Samples]:
        """Return the positions and the values of every `stride`-th sample, where it is present."""
        spans = [(start + -start % stride, stop) for start, stop in self.trimmed_spans()]
        parts = [self.stretch(*span)[::stride].copy() for span in with_progress(activity, spans)]
        positions = np.concatenate([np.arange(*span, stride) for span in spans])
        samples = np.concatenate(parts)
        return positions[np.isfinite(samples)], samples[np.isfinite(samples)]

    def outline(self, start: int, stop: int, pixels: int) -> tuple[Floats, Samples]:
        """Return positions and values that draw `[start, stop)`: about two points a pixel, NaN in gaps."""
        width, stop = (stop - start) // max(1, pixels), min(stop, self.length)
        if width >= BLOCK:
            return self.extremes.outline(start, stop, width)
        return self._outline_of_samples(start, stop, width, len(self.envelope.incomplete_blocks) > 0)

    def fingerprint_of_first(self, count: int) -> str:
        """Return the `fingerprint` that the recording had when it was `count` samples long."""

        def add(start: int, stop: int, checksum: int) -> Arrays:
            return [np.array(zlib.crc32(self.stretch(start, stop).data, checksum))]

        checksum = 0
        for start, stop in with_progress("Checking the recording", self.trimmed_spans()):
            if (stop := min(stop, count)) > start:
                compute = partial(add, start, stop, checksum)
                checksum = int(self.kept(f"checksum-{start}", start, stop, compute, checksum)[0])
        return f"{min(count, self.length)}@{self.rate_hz:.9g}:{checksum:08x}"

    def _outline_of_samples(
        self, start: int, stop: int, width: int, may_have_gaps: bool
    ) -> tuple[Floats, Samples]:
        def read(first: int, last: int) -> tuple[Samples, Samples]:
            samples = self.stretch(first, last)
            if may_have_gaps and np.isinf(samples).any():
                samples = np.where(np.isinf(samples), np.float32(np.nan), samples)
            return samples, samples

        if width <= 2:
            return np.arange(max(0, start), max(0, stop), dtype=np.float64), read(start, stop)[0]
        return outline_of(read, 1, start, stop, width)

    def _gap_edges(self) -> Ints:
        """Return the edges of the gaps of each chunk. A gap that spans two chunks is split in two."""
        if "envelope" in self._derived:
            starts = np.unique(self.envelope.incomplete_blocks * BLOCK // CHUNK_SAMPLES) * CHUNK_SAMPLES
        else:  # quicker than loading numba, where nothing else needs the envelope
            spans = with_progress("Looking for gaps", self.trimmed_spans())
            starts = np.array([span[0] for span in spans if not np.isfinite(self.stretch(*span)).all()])
        edges = [start + gap_edges(self.stretch(start, start + CHUNK_SAMPLES)) for start in starts]
        return np.concatenate([np.empty(0, dtype=np.int64), *edges])

    def _find_gaps(self) -> Intervals:
        times_s = without_seams(self._gap_edges()) / self.rate_hz
        return Intervals.unchecked(times_s[::2].copy(), times_s[1::2].copy())

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in ("samples_mv", "rate_hz", "path", "channel")}
        return state | {"start": self.start_time}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Signal.__init__(self, **state)

    def __repr__(self) -> str:
        return f"<Signal: {self.name}, {self.duration_s:g} s at {self.rate_hz:g} Hz>"
