"""What is kept of a recording for spikes: its peaks that stand out, and what each is like."""

import math

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.background import Background
from ctreview.detection.framing.candidates import Candidates
from ctreview.detection.framing.kernels import window_sums
from ctreview.detection.framing.reader import ChunkFrames, FrameReader
from ctreview.detection.interface import EvidenceMeasure
from ctreview.detection.spikes.peaks import PeakMeter, Peaks

LEAST_STRENGTH = 4  # noise alone passes this many standard deviations several times an hour
_HALF_WIDTH_S = 0.05  # of a detection, which so holds the longest spike and has the peak at its middle
_BACKGROUND_S = 300  # several times the longest seizure
_BACKGROUND_SHARE = 0.3  # waking EEG, if that is at least this share of the time
_BACKGROUND_WINDOW = 10  # frames
_SIDE_FRAMES = 31  # three seconds: a seizure's last jerks come closer than that
_SD_OVER_SIZE = math.sqrt(math.pi / 2)  # for Gaussian noise
_LEAST_ISOLATION = 0.4  # the spikes of a train differ by less from one to the next
_MOST_ABRUPTNESS = 0.7  # between the sharpest spike's, about a half, and a step's, which is 1
_MOST_UNREST = 3  # sleep and its spindles seldom raise the size so far, while seizures and artefacts do
_FULL_STRENGTH = 10  # size proves no more beyond it
_MARK_TOLERANCE_S = 0.1  # a person's mark of a spike may lie this far from its peak

FEATURES = (
    EvidenceMeasure("strength", "Its height in standard deviations of the EEG around it", is_multiple=True),
    EvidenceMeasure("isolation", "How far it outgrows all other peaks within half a second"),
    EvidenceMeasure("abruptness", "The share of its height that comes in one jump, as in an electrode's pop"),
    EvidenceMeasure(
        "unrest", "The EEG's size in the 3 s before or after it, over the background", is_multiple=True
    ),
    EvidenceMeasure("likeness", "To an isolated spike: all of these, as one figure"),
)


class SpikeSummary:
    """The time and the features of each peak that reaches `LEAST_STRENGTH`."""

    def __init__(self, signal: Signal) -> None:
        meter = PeakMeter(signal.rate_hz)
        background = Background(meter.frame_s, _BACKGROUND_WINDOW, _BACKGROUND_S, _BACKGROUND_SHARE)

        def summarise_chunk(chunk: ChunkFrames) -> list[np.ndarray]:
            return [_standing_peaks(chunk, background, meter.frame_s)]

        context = background.context + 2 * _SIDE_FRAMES
        reader = FrameReader(signal, meter)
        chunks = reader.summaries("spikes", None, context, background.grid, summarise_chunk)
        rows = np.concatenate([arrays[0] for _, arrays in chunks], axis=1)
        self._times_s, strength, isolation, abruptness, unrest = rows
        self._features = np.array([*rows[1:], _likeness(strength, isolation, abruptness, unrest)])
        is_spike = (isolation >= _LEAST_ISOLATION) & (abruptness <= _MOST_ABRUPTNESS)
        is_spike &= unrest <= _MOST_UNREST
        times_s = self._times_s[is_spike]
        self.candidates = Candidates(times_s - _HALF_WIDTH_S, times_s + _HALF_WIDTH_S, strength[is_spike])

    def weigh(self, intervals: Intervals) -> dict[str, Floats]:
        """Return the `FEATURES` of the likeliest peak in or beside each interval; 0 where there is none."""
        firsts = self._times_s.searchsorted(intervals.onsets_s - _MARK_TOLERANCE_S)
        stops = self._times_s.searchsorted(intervals.offsets_s + _MARK_TOLERANCE_S)
        has_peak = stops > firsts
        likeliest = firsts.copy()
        for k in np.flatnonzero(stops > firsts + 1):
            likeliest[k] += self._features[-1, firsts[k] : stops[k]].argmax()
        values = np.zeros((len(FEATURES), len(intervals)))
        values[:, has_peak] = self._features[:, likeliest[has_peak]]
        return {feature.name: row for feature, row in zip(FEATURES, values, strict=True)}


def spike_summary_of(signal: Signal) -> SpikeSummary:
    """Return the summary of a signal that `is_fast_enough`. It is made once, whichever thread asks."""
    return signal.derive("spikes", lambda: SpikeSummary(signal))


def _standing_peaks(chunk: ChunkFrames, background: Background, frame_s: float) -> Floats:
    """Return rows of time, strength, isolation, abruptness and unrest for a chunk's own high peaks."""
    peaks = Peaks(*chunk.rows)
    usual = background.of(peaks.size)
    is_high = peaks.height[chunk.own] >= LEAST_STRENGTH * _SD_OVER_SIZE * usual[chunk.own]
    frames = chunk.own.start + np.flatnonzero(is_high & np.isfinite(peaks.size[chunk.own]))
    # Each side begins beyond the peak's own frames. A gap adds nothing to it.
    means: Samples = window_sums(np.where(np.isnan(peaks.size), 0, peaks.size), _SIDE_FRAMES)
    distance = _SIDE_FRAMES // 2 + 2
    before = means.take(frames - distance, mode="clip") / _SIDE_FRAMES
    after = means.take(frames + distance, mode="clip") / _SIDE_FRAMES
    strength = peaks.height[frames] / (_SD_OVER_SIZE * np.maximum((before + after) / 2, usual[frames]))
    unrest = np.maximum(before, after) / usual[frames]
    times_s = (chunk.first + frames + peaks.place[frames]) * frame_s
    rows = np.array([times_s, strength, peaks.isolation[frames], peaks.abruptness[frames], unrest])
    standing: Floats = rows[:, strength >= LEAST_STRENGTH]
    return standing


def _likeness(strength: Floats, isolation: Floats, abruptness: Floats, unrest: Floats) -> Floats:
    """Multiply a share for each feature. The last three are a half at the detector's limits."""
    size = np.log(strength.clip(max=_FULL_STRENGTH) / 2) / np.log(_FULL_STRENGTH / 2)
    alone = np.interp(isolation, (_LEAST_ISOLATION - 0.2, _LEAST_ISOLATION + 0.2), (0, 1))
    smooth = np.interp(abruptness, (_MOST_ABRUPTNESS - 0.15, _MOST_ABRUPTNESS + 0.15), (1, 0))
    calm = np.interp(unrest, (_MOST_UNREST - 1, _MOST_UNREST + 1), (1, 0))
    likeness: Floats = size * alone * smooth * calm
    return likeness
