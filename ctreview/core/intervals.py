"""Sorted, disjoint, half-open stretches of time."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.errors import InputError, require_kind
from ctreview.core.runs import joined_runs

if TYPE_CHECKING:
    import pandas as pd

US_PER_S = 1_000_000
MAX_TIME_S = 4e9  # float64 still holds every microsecond up to here


def to_us(time_s: ArrayLike) -> Ints:
    """Return times as whole microseconds, so that float noise never decides a comparison."""
    return np.rint(np.multiply(time_s, US_PER_S, dtype=np.float64)).astype(np.int64)


class Intervals:
    """Intervals `[onset, offset)` in seconds from the first sample. They may touch, but not overlap.

    Args:
        onsets_s: Where each begins. They are put in order.
        offsets_s: Where each ends.
        labels: None at all, or one text for each interval.
        notes: Likewise.

    Example:
        >>> list(ct.Intervals([30, 10], [36, 16]))
        [(10.0, 16.0), (30.0, 36.0)]
    """

    labels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    read_from: Path | None = None  # so that no export replaces that file

    def __init__(
        self,
        onsets_s: ArrayLike = (),
        offsets_s: ArrayLike = (),
        *,
        labels: Sequence[str] = (),
        notes: Sequence[str] = (),
    ) -> None:
        onsets, offsets = _as_times(onsets_s, "onsets_s"), _as_times(offsets_s, "offsets_s")
        if len(onsets) != len(offsets) or not {len(labels), len(notes)} <= {0, len(onsets)}:
            raise InputError("Intervals need one offset, and one label or note if any, for each onset.")
        labels, notes = list(labels), list(notes)
        # A week has tens of thousands, and `require_kind` is too slow to call for each.
        wrong_texts = [text for text in (*labels, *notes) if not isinstance(text, str)]
        for text in wrong_texts:
            require_kind("A label or note", text, str, "text, which may be empty")
        order = np.argsort(onsets, kind="stable")
        self._set_times(onsets[order], offsets[order])
        self.labels = tuple(labels[i] for i in order.tolist()) if labels else ()
        self.notes = tuple(notes[i] for i in order.tolist()) if notes else ()
        for i in np.flatnonzero(self.offsets_us <= self.onsets_us)[:1]:
            raise InputError(
                f"Interval {order[i] + 1} runs from {self.onsets_s[i]} to {self.offsets_s[i]} s. "
                "Give it an offset after its onset."
            )
        for i in np.flatnonzero(self.onsets_us[1:] < self.offsets_us[:-1])[:1]:
            raise InputError(
                f"Intervals {order[i] + 1} and {order[i + 1] + 1} overlap at {self.onsets_s[i + 1]} s. "
                "Merge them or move an edge."
            )

    @classmethod
    def unchecked(cls, onsets_s: Floats, offsets_s: Floats) -> Self:
        """Wrap times that are known to be sorted and disjoint."""
        intervals = cls.__new__(cls)
        intervals._set_times(onsets_s, offsets_s)
        return intervals

    @classmethod
    def from_us(cls, onsets_us: Ints, offsets_us: Ints) -> Self:
        """Wrap microsecond times that are known to be sorted and disjoint."""
        intervals = cls.unchecked(onsets_us / US_PER_S, offsets_us / US_PER_S)
        intervals.onsets_us, intervals.offsets_us = onsets_us, offsets_us
        return intervals

    @classmethod
    def union(cls, *sets: "Intervals") -> Self:
        """Return the time that any of the sets covers. Overlapping intervals merge; touching ones do not."""
        onsets = np.concatenate([each.onsets_us for each in sets])
        offsets = np.concatenate([each.offsets_us for each in sets])
        # Sorted apart, the k-th offset ends a group exactly when onset k+1 is not before it.
        onsets.sort(kind="stable")
        offsets.sort(kind="stable")
        return cls.from_us(*joined_runs(onsets, offsets, onsets[1:] >= offsets[:-1]))

    def _set_times(self, onsets_s: Floats, offsets_s: Floats) -> None:
        onsets_s.flags.writeable = offsets_s.flags.writeable = False
        self.onsets_s, self.offsets_s = onsets_s, offsets_s

    @cached_property
    def onsets_us(self) -> Ints:
        return to_us(self.onsets_s)

    @cached_property
    def offsets_us(self) -> Ints:
        return to_us(self.offsets_s)

    @property
    def durations_s(self) -> Floats:
        return (self.offsets_us - self.onsets_us) / US_PER_S

    @property
    def total_s(self) -> float:
        return int((self.offsets_us - self.onsets_us).sum()) / US_PER_S

    def overlapping(self, onset_s: float, offset_s: float) -> range:
        """Return the positions of the intervals that share time with `[onset_s, offset_s)`."""
        first = self.offsets_us.searchsorted(round(onset_s * US_PER_S), side="right")
        return range(first, self.onsets_us.searchsorted(round(offset_s * US_PER_S)))

    def before(self, end_s: float) -> "Intervals":
        """Return what lies before a time, with its labels and notes."""
        count = int(self.onsets_us.searchsorted(to_us(end_s)))
        offsets_s = np.minimum(self.offsets_s[:count], end_s)
        return Intervals(
            self.onsets_s[:count], offsets_s, labels=self.labels[:count], notes=self.notes[:count]
        )

    def where(self, kept: Flags) -> "Intervals":
        """Return the intervals that are flagged, without their labels and notes."""
        return Intervals.from_us(self.onsets_us[kept], self.offsets_us[kept])

    def without(self, other: "Intervals") -> "Intervals":
        """Return what is left of each interval outside `other`, without labels and notes."""
        if not (self and other):
            return self
        edges_us = np.unique(
            np.concatenate((self.onsets_us, self.offsets_us, other.onsets_us, other.offsets_us))
        )
        pieces = Intervals.from_us(edges_us[:-1], edges_us[1:])
        return pieces.where(pieces.lie_within(self) & ~pieces.lie_within(other))

    def time_covered_us(self, cover: "Intervals") -> Ints:
        """Return how much of each interval lies in `cover`."""
        return cover.time_before_us(self.offsets_us) - cover.time_before_us(self.onsets_us)

    def lie_within(self, cover: "Intervals") -> Flags:
        return self.time_covered_us(cover) == self.offsets_us - self.onsets_us

    def time_before_us(self, times_us: Ints) -> Ints:
        """Return how much of these intervals lies before each time."""
        if not len(self):
            return np.zeros_like(times_us)
        running_us = np.concatenate(([0], np.cumsum(self.offsets_us - self.onsets_us)))
        begun = self.onsets_us.searchsorted(times_us)
        still_to_come_us = np.maximum(self.offsets_us[begun - 1] - times_us, 0)
        return np.where(begun > 0, running_us[begun] - still_to_come_us, 0)

    def to_frame(self) -> "pd.DataFrame":
        """Return a frame with one row an interval: `onset_s`, `offset_s` and `duration_s`.

        Example:
            >>> ct.Intervals([10], [16]).to_frame()["duration_s"].tolist()
            [6.0]
        """
        import pandas as pd  # slow to load, and the window starts without it

        return pd.DataFrame(
            {"onset_s": self.onsets_s, "offset_s": self.offsets_s, "duration_s": self.durations_s}
        )

    def __len__(self) -> int:
        return len(self.onsets_s)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.onsets_s.tolist(), self.offsets_s.tolist(), strict=True)

    def __getitem__(self, position: int) -> tuple[float, float]:
        if not isinstance(position, int | np.integer):
            raise InputError(
                "Intervals give one (onset, offset) pair at a time. To pick several, use to_frame()."
            )
        return float(self.onsets_s[position]), float(self.offsets_s[position])

    def __eq__(self, other: object) -> bool:
        """Return whether the times are equal, to the microsecond."""
        return (
            isinstance(other, Intervals)
            and np.array_equal(self.onsets_us, other.onsets_us)
            and np.array_equal(self.offsets_us, other.offsets_us)
        )

    def __repr__(self) -> str:
        return f"<Intervals: {len(self)}, {self.total_s:g} s in all>"


def as_intervals(name: str, value: Any) -> Intervals:
    """Convert a public argument, which may also be (onset, offset) pairs or a frame of them."""
    if isinstance(value, Intervals):
        return value
    try:
        is_frame = hasattr(value, "columns")
        pairs = value[["onset_s", "offset_s"]].to_numpy() if is_frame else [(a, b) for a, b in value]
    except (TypeError, ValueError, KeyError):
        require_kind(
            name, value, Intervals, "Intervals, such as a detection's .seizures, or (onset, offset) pairs"
        )
    return Intervals([onset for onset, _ in pairs], [offset for _, offset in pairs])


def _as_times(values: ArrayLike, name: str) -> Floats:
    try:
        times = np.asarray(values)
        if times.dtype.kind == "M":
            raise ValueError("these are dates; subtract the recording's start from them")
        times = times / np.timedelta64(1, "s") if times.dtype.kind == "m" else times.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers of seconds ({error}).") from error
    if times.ndim != 1 or not np.all(np.abs(times) <= MAX_TIME_S):
        raise InputError(f"{name} must be a flat list of finite times in seconds, up to {MAX_TIME_S:g}.")
    return times


NO_INTERVALS = Intervals()  # making one takes long enough to show in an edit
