"""Running the state machine over a signal, a chunk at a time."""

import zlib
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.intervals import Intervals
from ctreview.core.parallel import map_on_cores
from ctreview.core.progress import as_part_of, with_progress
from ctreview.core.runs import joined_runs
from ctreview.core.signal import CHUNK_SAMPLES, Signal
from ctreview.detection.noise.level import noise_level
from ctreview.detection.result import Detection
from ctreview.detection.transition.index import Index, index_from
from ctreview.detection.transition.kernels import ALMOST_ONSET, ARTEFACT, NO_EVENT, SEIZURE, find_transitions

_GROUP_SAMPLES = BLOCK * GROUP
_ALMOST_ONSETS = "almost-onsets"
_CHUNK_GROUPS = 8192  # 4.7 h at 1 kHz; with shorter chunks, the calls cost more than the search

State = tuple[int, int, int]  # as `find_transitions` has it


class Criteria(NamedTuple):
    """Thresholds in mV, and the times in samples."""

    alpha: float
    beta: float
    xi: float | None
    follow_noise: bool
    window: int
    lasting: int
    quiet: int
    step: int


class TransitionDetection(Detection):
    def __init__(self, signal: Signal, criteria: Criteria) -> None:
        self._criteria = criteria
        (events,) = _search(signal, [criteria], "detection")
        self._starts, self._stops = events[1:].compress(events[0] == SEIZURE, axis=1)
        super().__init__(
            signal,
            Intervals.unchecked(self._starts / signal.rate_hz, self._stops / signal.rate_hz),
            Intervals.unchecked(*events[1:].compress(events[0] == ARTEFACT, axis=1) / signal.rate_hz),
        )
        if len(self._starts):
            self.open_start = bool(self._starts[0] < criteria.quiet)
            self.open_end = bool(self._stops[-1] + criteria.quiet >= signal.length)

    @cached_property
    def _almost_onsets(self) -> Ints:
        (events,) = _search(self.signal, [self._criteria], _ALMOST_ONSETS)
        return events[1, events[0] == ALMOST_ONSET]

    @cached_property
    def almost_onsets_s(self) -> Floats:
        return self._almost_onsets / self.signal.rate_hz

    @cached_property
    def discharges(self) -> Intervals:
        """Almost-onsets less than a window apart, joined."""
        rises = self._almost_onsets
        firsts, lasts = joined_runs(rises, rises, np.diff(rises) >= self._criteria.window)
        return Intervals.unchecked(firsts / self.signal.rate_hz, (lasts + 1) / self.signal.rate_hz)

    def almost_offsets_between(self, start_s: float, stop_s: float) -> Floats:
        """Return the time of every fall inside a seizure, after its last onset window has begun."""
        window = self._criteria.window
        lasting = self._criteria.lasting
        step = self._criteria.step
        rate_hz = self.signal.rate_hz
        beta = np.float32(self._criteria.beta)
        falls = [np.empty(0, dtype=np.int64)]
        for seizure in self.seizures.overlapping(start_s, stop_s):
            first = max(self._starts[seizure] + (lasting - window) // step * step + 1, int(start_s * rate_hz))
            stop = min(self._stops[seizure], int(stop_s * rate_hz) + 1)
            for start in range(first, stop, CHUNK_SAMPLES):
                part = self.signal.stretch(start - 1, min(start + CHUNK_SAMPLES, stop))
                sizes = np.abs(part)
                if self._criteria.follow_noise:
                    sizes /= noise_level(self.signal).factors_of(start - 1 + np.arange(len(part)))
                high = (sizes >= beta) & np.isfinite(part)
                falls.append(start + np.flatnonzero(high[:-1] & ~high[1:]))
        return np.concatenate(falls) / rate_hz


def seizures_for_each(signal: Signal, levels: Sequence[Criteria]) -> list[Intervals]:
    """Return the seizures for criteria that differ in their thresholds alone, reading the samples once."""
    return [
        Intervals.unchecked(*events[1:].compress(events[0] == SEIZURE, axis=1) / signal.rate_hz)
        for events in _search(signal, levels, "sweep")
    ]


def _search(signal: Signal, levels: Sequence[Criteria], purpose: str) -> list[Ints]:
    """Return each level's events as rows of kind, start and stop. The cache has one entry a `purpose`."""
    first = levels[0]
    # The margins hold all that a decision looks at, in whole groups so that the index lines up.
    margin = (max(first.window, first.lasting, first.quiet) // _GROUP_SAMPLES + 1) * _GROUP_SAMPLES
    size = _CHUNK_GROUPS * _GROUP_SAMPLES
    size = size if signal.is_in_memory else min(size, CHUNK_SAMPLES)

    def search_chunk(start: int, stop: int, states: list[State]) -> list[Ints]:
        """Return the events of all levels side by side, how many each has, and the states to go on from."""
        origin = max(0, start - margin)
        with as_part_of("Detecting", start / signal.length):
            signal.hold_if_short()
            samples = signal.stretch(origin, stop + margin)
            index = index_from(signal, origin, samples, first.follow_noise)
            search = partial(_search_samples, samples, index, origin, stop, purpose == _ALMOST_ONSETS)
            pairs = list(zip(levels, states, strict=True))
            results = map_on_cores("Sweeping", search, pairs) if pairs[1:] else [search(pairs[0])]
        events, after = zip(*results, strict=True)
        return [np.concatenate(events, axis=1), np.array([each.shape[1] for each in events]), np.array(after)]

    states: list[State] = [(NO_EVENT, 0, 0)] * len(levels)
    found: list[list[Ints]] = [[] for _ in levels]
    for start, stop in with_progress("Detecting", signal.trimmed_spans(size, _GROUP_SAMPLES, margin)):
        states = [(kind, onset, max(position, start)) for kind, onset, position in states]  # past a gap
        following = first.follow_noise and not signal.is_in_memory
        factors = _checksum_of_factors(signal, start - margin, stop + margin) if following else None
        compute = partial(search_chunk, start, stop, states)
        variant = (levels, states, factors)
        events, counts, after = signal.kept(
            f"{purpose}-{start}", start - margin, stop + margin, compute, variant
        )
        taken = 0
        for parts, count in zip(found, counts.tolist(), strict=True):
            parts.append(events[:, taken : taken + count])
            taken += count
        states = [_settled(*state) for state in after.tolist()]
    for parts, (kind, start, _) in zip(found, states, strict=True):
        if kind != NO_EVENT:
            parts.append(np.array([[kind], [start], [signal.length]]))
    return [np.concatenate(parts, axis=1) for parts in found]


def _settled(kind: int, start: int, position: int) -> State:
    """Drop the start of an event that is over, which would tie the next chunk's entry to this one's."""
    return kind, 0 if kind == NO_EVENT else start, position


def _checksum_of_factors(signal: Signal, start: int, stop: int) -> int:
    level = noise_level(signal)
    return zlib.crc32(level.factors_of(np.arange(start, stop + level.epoch_length, level.epoch_length)).data)


def _search_samples(
    samples: Samples,
    index: Index,
    origin: int,
    until: int,
    with_almost_onsets: bool,
    job: tuple[Criteria, State],
) -> tuple[Ints, State]:
    criteria, state = job
    thresholds = np.array((criteria.alpha, criteria.beta, criteria.xi or 0), dtype=np.float32)
    alpha, beta, _ = thresholds
    under_alpha, under_beta, under_xi = np.nextafter(thresholds, np.float32(0))
    limits = (alpha, beta, under_alpha, under_beta, under_xi if criteria.xi else np.float32(np.inf))
    counts = criteria.window, criteria.lasting, criteria.quiet, criteria.step
    sizes = index.peaks, index.group_peaks, index.jumps, index.group_jumps
    room = len(samples) // _GROUP_SAMPLES + 1
    while True:
        events = np.empty((3, room), dtype=np.int64)
        count, after = find_transitions(
            samples, index.factors, origin, until, sizes, limits, counts, with_almost_onsets, state, events
        )
        if count <= room:
            return events[:, :count], after
        room = count
