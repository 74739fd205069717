"""One channel of a recording, in millivolts."""

import math
import threading
import zlib
from collections.abc import Callable, Hashable
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Samples
from ctreview.core.envelope import BLOCK, Envelope, build_envelope
from ctreview.core.errors import InputError, require_kind
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress

MIN_RATE_HZ, MAX_RATE_HZ = 1e-3, 1e6
_CHUNK = 1 << 22

Derived = TypeVar("Derived")


def require_signal(signal: object) -> None:
    require_kind("signal", signal, Signal, "a Signal, from read_signal(path) or Signal(samples_mv, rate_hz)")


class Signal:
    """Evenly spaced samples in mV, with NaN in gaps. Time counts from the first sample.

    A float32 array is shared, not copied, and summaries of it are kept: do not change it afterwards.
    """

    def __init__(
        self,
        samples_mv: ArrayLike,
        rate_hz: float,
        *,
        path: PathLike | None = None,
        channel: str | None = None,
        start: datetime | None = None,
    ) -> None:
        self.path = None if path is None else Path(path)
        self.channel = channel
        self.start = start
        require_kind("start", start, datetime | None, "a datetime")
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
        self._derived: dict[str, tuple[Hashable, Any]] = {}
        self._deriving = threading.RLock()

    @property
    def duration_s(self) -> float:
        return len(self.samples_mv) / self.rate_hz

    @property
    def name(self) -> str:
        """What messages call this signal."""
        source = self.path.name if self.path else "The signal"
        return f"{source}, channel {self.channel}" if self.channel else source

    @property
    def envelope(self) -> Envelope:
        return self.derive("envelope", lambda: build_envelope(self.samples_mv))

    @property
    def gaps(self) -> Intervals:
        """The runs of missing samples."""
        return self.derive("gaps", self._find_gaps)

    @property
    def fingerprint(self) -> str:
        """Changes when the rate or any sample does."""
        return self.derive("fingerprint", self._checksum)

    def derive(self, name: str, compute: Callable[[], Derived], variant: Hashable = None) -> Derived:
        """Compute something from the samples once, whichever thread asks. One variant a name is kept."""
        kept = self._derived.get(name)
        if kept is None or kept[0] != variant:
            with self._deriving:
                kept = self._derived.get(name)
                if kept is None or kept[0] != variant:
                    kept = self._derived[name] = (variant, compute())
        return kept[1]

    def with_samples(self, samples_mv: Samples, rate_hz: float) -> "Signal":
        """A processed version of the same channel."""
        return Signal(samples_mv, rate_hz, path=self.path, channel=self.channel, start=self.start)

    def sample_count(self, time_s: float) -> int:
        """A length of time in samples: the nearest count, and at least one."""
        return max(1, math.floor(time_s * self.rate_hz + 0.5))

    def between(self, onset_s: float, offset_s: float) -> Samples:
        """The samples of a stretch of time, as far as the recording reaches."""
        return self.samples_mv[max(0, round(onset_s * self.rate_hz)) : max(0, round(offset_s * self.rate_hz))]

    def _find_gaps(self) -> Intervals:
        edges = [np.empty(0, dtype=np.int64)]
        for start in np.unique(self.envelope.incomplete_blocks * BLOCK // _CHUNK) * _CHUNK:
            missing = ~np.isfinite(self.samples_mv[start : start + _CHUNK])
            edges.append(start + np.flatnonzero(np.diff(missing, prepend=False, append=False)))
        # A gap that crosses a chunk's end leaves the same edge twice.
        positions, counts = np.unique(np.concatenate(edges), return_counts=True)
        times_s = positions[counts == 1] / self.rate_hz
        return Intervals.unchecked(times_s[::2].copy(), times_s[1::2].copy())

    def _checksum(self) -> str:
        checksum = 0
        for start in range(0, len(self.samples_mv), _CHUNK):
            report_progress("Checking the recording", start / len(self.samples_mv))
            checksum = zlib.crc32(self.samples_mv[start : start + _CHUNK].data, checksum)
        return f"{len(self.samples_mv)}@{self.rate_hz:.9g}:{checksum:08x}"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Signal.__init__(self, **state)

    def __repr__(self) -> str:
        return f"<Signal: {self.name}, {self.duration_s:g} s at {self.rate_hz:g} Hz>"
