"""The critical-transition detector of Flynn et al."""

from functools import cached_property

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.kernels import ALMOST_ONSET, ARTEFACT, SEIZURE, find_transitions
from ctreview.detection.parameters import Parameters
from ctreview.detection.result import Detection

_CHUNK = 1 << 22


class TransitionDetection(Detection):
    def __init__(self, signal: Signal, parameters: Parameters) -> None:
        self.signal, self._parameters = signal, parameters
        self._counts = (
            signal.sample_count(parameters.tau_w),
            signal.sample_count(parameters.tau_s),
            signal.sample_count(parameters.tau_ns),
            signal.sample_count(parameters.step or 0),
        )
        events = self._run(with_almost_onsets=False)
        self._starts, self._stops = events[1:].compress(events[0] == SEIZURE, axis=1)
        super().__init__(
            signal,
            Intervals.unchecked(self._starts / signal.rate_hz, self._stops / signal.rate_hz),
            Intervals.unchecked(*events[1:].compress(events[0] == ARTEFACT, axis=1) / signal.rate_hz),
        )
        if len(self._starts):
            quiet = self._counts[2]
            self.open_start = bool(self._starts[0] < quiet)
            self.open_end = bool(self._stops[-1] + quiet >= len(signal.samples_mv))

    def _run(self, *, with_almost_onsets: bool) -> Ints:
        envelope, parameters = self.signal.envelope, self._parameters
        index = (envelope.peaks, envelope.group_peaks, envelope.jumps, envelope.group_jumps)
        thresholds = np.array((parameters.alpha, parameters.beta, parameters.xi or 0), dtype=np.float32)
        alpha, beta, _ = thresholds
        under_alpha, under_beta, under_xi = np.nextafter(thresholds, np.float32(0))
        limits = (alpha, beta, under_alpha, under_beta, under_xi if parameters.xi else np.float32(np.inf))
        room = len(envelope.group_peaks)
        while True:
            events = np.empty((3, room), dtype=np.int64)
            count = find_transitions(
                envelope.samples, index, limits, self._counts, with_almost_onsets, events
            )
            if count <= room:
                return events[:, :count]
            room = count

    @cached_property
    def _almost_onsets(self) -> Ints:
        events = self._run(with_almost_onsets=True)
        return events[1, events[0] == ALMOST_ONSET]

    @cached_property
    def almost_onsets_s(self) -> Floats:
        return self._almost_onsets / self.signal.rate_hz

    @cached_property
    def discharges(self) -> Intervals:
        """Almost-onsets less than a window apart, joined."""
        rises = self._almost_onsets
        breaks = np.ones(len(rises) + 1, dtype=bool)
        breaks[1:-1] = np.diff(rises) >= self._counts[0]
        rate_hz = self.signal.rate_hz
        return Intervals.unchecked(rises[breaks[:-1]] / rate_hz, (rises[breaks[1:]] + 1) / rate_hz)

    def almost_offsets_between(self, start_s: float, stop_s: float) -> Floats:
        """Every fall inside a seizure, after its last onset window has begun."""
        window, lasting, _, step = self._counts
        rate_hz, beta = self.signal.rate_hz, np.float32(self._parameters.beta)
        falls = [np.empty(0, dtype=np.int64)]
        for seizure in self.seizures.overlapping(start_s, stop_s):
            first = max(self._starts[seizure] + (lasting - window) // step * step + 1, int(start_s * rate_hz))
            stop = min(self._stops[seizure], int(stop_s * rate_hz) + 1)
            for start in range(first, stop, _CHUNK):
                part = self.signal.samples_mv[start - 1 : min(start + _CHUNK, stop)]
                high = (np.abs(part) >= beta) & np.isfinite(part)
                falls.append(start + np.flatnonzero(high[:-1] & ~high[1:]))
        return np.concatenate(falls) / rate_hz
