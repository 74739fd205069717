"""What is kept of a recording for long seizures. Every level, and all evidence, is answered from it."""

from functools import cached_property

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.intervals import Intervals
from ctreview.core.runs import without_seams
from ctreview.core.sample_cache import allocate_summary
from ctreview.core.signal import Signal
from ctreview.detection.framing.background import Background
from ctreview.detection.framing.candidates import Candidates
from ctreview.detection.framing.reader import ChunkFrames, FrameReader
from ctreview.detection.interface import EvidenceMeasure
from ctreview.detection.long.bouts import find_bouts, measure_spans
from ctreview.detection.long.epochs import EpochMeasures, EpochMeter

_BACKGROUND_S = 600  # several times a seizure and the flat EEG after it
_BACKGROUND_SHARE = 0.3  # above that flat EEG, and still waking background if most of the time is not
_BACKGROUND_WINDOW = 4  # epochs
_BOUT_CONTEXT_S = 120  # beyond the background's span: as far as an edge is moved, but for long sleep
_FLAT = 0.5  # the loudness of fully flattened EEG
_STEADY = 0.5  # a bout that keeps one rhythm for most of its time is a spike-wave discharge
_FULL_STRENGTH = 4  # few artefacts hold it, and size proves no more beyond it
_SIGNS_WEIGHT = 0.8  # what a bout loses of its likeness if it neither evolves nor leaves flat EEG
_TELLING_DURATION_S = 5  # a bout this brief has half the likeness of a long one

FEATURES = (
    EvidenceMeasure(
        "strength", "Its amplitude, over the flat EEG that follows if there is any", is_multiple=True
    ),
    EvidenceMeasure(
        "amplitude", "The line length that it holds for 6 s, over the background", is_multiple=True
    ),
    EvidenceMeasure("steadiness", "The share of its time in one steady rhythm, as in a spike-wave discharge"),
    EvidenceMeasure("evolution", "How much its size or its pace changes as it goes on"),
    EvidenceMeasure("flattening", "How flat the EEG is in the 10 s after it"),
    EvidenceMeasure("likeness", "To a convulsive seizure: all of these and the duration, as one figure"),
)


class LongSummary:
    """Twelve bytes an epoch, and the bouts that some level would detect."""

    def __init__(self, signal: Signal) -> None:
        meter = EpochMeter(signal.rate_hz)
        reader = FrameReader(signal, meter)
        background = Background(meter.frame_s, _BACKGROUND_WINDOW, _BACKGROUND_S, _BACKGROUND_SHARE)

        def summarise_chunk(chunk: ChunkFrames) -> list[np.ndarray]:
            line_length, size, period_s = EpochMeasures(*chunk.rows)
            loudness = line_length / background.of(line_length)
            rows = np.array([loudness, size, period_s])
            return [rows[:, chunk.own], chunk.own_part_of(find_bouts(loudness))]

        self._epoch_s = meter.frame_s
        self._duration_s = signal.duration_s
        context = background.context + round(_BOUT_CONTEXT_S / meter.frame_s)
        self._held = reader.held
        self._rows = allocate_summary(12 * reader.held.total).view(np.float32).reshape(3, -1)
        bouts = []
        for own, arrays in reader.summaries("long", None, context, background.grid, summarise_chunk):
            held = slice(*reader.held.positions_of([own.start, own.stop]))
            self._rows[:, held], own_bouts = arrays
            bouts.append(own_bouts)
        self._bouts: Ints = without_seams(np.concatenate(bouts)).reshape(-1, 2)

    @cached_property
    def candidates(self) -> tuple[Candidates, Candidates]:
        """The bouts that may be seizures, and those that are taken for spike-wave discharges."""
        onsets_s, offsets_s = np.minimum(self._bouts.T * self._epoch_s, self._duration_s)
        features = self.weigh(Intervals.unchecked(onsets_s, offsets_s))
        is_discharge = _discharge_likeness(features["steadiness"], features["flattening"]) >= _STEADY
        bouts = Candidates(onsets_s, offsets_s, features["strength"])
        return bouts.where(~is_discharge), bouts.where(is_discharge)

    def weigh(self, intervals: Intervals) -> dict[str, Floats]:
        """Return the `FEATURES` of any intervals; NaN for those that lie in gaps."""
        firsts = np.rint(intervals.onsets_s / self._epoch_s)
        starts = self._held.positions_of(firsts)
        stops = self._held.positions_of(np.maximum(np.rint(intervals.offsets_s / self._epoch_s), firsts + 1))
        loudness, size, period_s = self._rows
        measures = measure_spans(loudness, size, period_s, starts, stops)
        measures[:, np.isnan(measures[0])] = np.nan
        amplitude, steadiness, evolution, aftermath = measures
        aftermath = aftermath.clip(_FLAT, 1)
        strength = amplitude / aftermath
        flattening = (1 - aftermath) / (1 - _FLAT)
        likeness = np.log(strength.clip(1, _FULL_STRENGTH)) / np.log(_FULL_STRENGTH)
        likeness *= intervals.durations_s / (intervals.durations_s + _TELLING_DURATION_S)
        likeness *= 1 - _discharge_likeness(steadiness, flattening)
        likeness *= 1 - _SIGNS_WEIGHT * (1 - evolution) * (1 - flattening)
        values = (strength, amplitude, steadiness, evolution, flattening, likeness)
        return {feature.name: each for feature, each in zip(FEATURES, values, strict=True)}


def long_summary_of(signal: Signal) -> LongSummary:
    """Return the summary of a signal that `is_fast_enough`. It is made once, whichever thread asks."""
    return signal.derive("long", lambda: LongSummary(signal))


def _discharge_likeness(steadiness: Floats, flattening: Floats) -> Floats:
    """Return the steadiness, discounted where the EEG then flattens, which it does not after an absence."""
    return steadiness * (1 - flattening**2)
