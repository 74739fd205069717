"""Everything that follows from the signal and the parameters, and so is untouched by edits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.event_types import SEIZURE, event_type_named
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.detection.detectors import Sweep, detect, sweep
from ctreview.detection.interface import DetectorParameters
from ctreview.detection.result import Detection
from ctreview.review.assist.evidence import Evidence, Opinion, weigh
from ctreview.scoring.score import compile_scoring

_PEAKS_MEASURED, _USUAL_PERCENTILE = 100_000, 99
_SEIZURES_MEASURED, _MEASURED_S = 40, 10
_SPIKE_PERCENTILE, _LARGER_PERCENTILE = 99.5, 70
_ARTEFACT_FACTOR = 3  # of the median size; the seizures of one animal differ far less
_LARGEST_IN_REACHES = 1.25  # every view has a little more room than this


@dataclass(frozen=True)
class Findings:
    parameters: DetectorParameters
    detection: Detection
    swept: Sweep
    reach_mv: float  # how far from zero a seizure goes
    discharges: Intervals
    opinion: Opinion | None  # None until it has been asked for
    trains: Intervals  # of spikes, by the opinion. They propose the edges, and the overlooked cases
    evidence: tuple[Evidence, Evidence, Evidence] | None  # of the expert's, the detected and the trains
    cautions: Sequence[str] = ()  # the detection's, about its own events and the expert's
    event_type: str = SEIZURE  # of the track that they are for

    @property
    def weighed_type(self) -> str:
        """The type that the evidence is about. A detector of long seizures or spikes tells it too."""
        own = self.parameters.event_type
        return self.event_type if own == SEIZURE else own

    @property
    def is_preview(self) -> bool:
        return self.evidence is None


def find(
    signal: Signal,
    parameters: DetectorParameters,
    expert: Intervals,
    previous: Findings | None = None,
    *,
    preview: bool = False,
    with_opinion: bool = True,
    event_type: str = SEIZURE,
) -> Findings:
    """Detect, sweep and weigh, reusing what holds of `previous`. A `preview` has no evidence."""
    report_progress("Detecting")
    is_unchanged = previous is not None and previous.parameters == parameters
    detection = previous.detection if previous and is_unchanged else detect(signal, parameters)
    if previous and previous.detection.signal is detection.signal:
        reach_mv = previous.reach_mv  # or the trace would change its size under a dragged threshold
    else:
        seen = detection.signal
        seizures = Intervals.union(expert, detection.seizures)
        measured_s = max(_MEASURED_S, event_type_named(event_type).tile_s)  # a convulsion grows as it goes on
        reach_mv = float(
            seen.kept(
                "reach of the largest spikes",
                *(0, seen.length),
                lambda: [np.array(_reach_of_seizures(seen, seizures, measured_s))],
                (len(seizures), seizures.total_s, measured_s),
            )[0]
        )
    variants = [parameters.with_level(level) for level in parameters.sweep_levels()]
    if previous and _detect_alike(variants, [variant for variant, _ in previous.swept]):
        swept = previous.swept
    else:
        swept = sweep(signal, parameters)
    if previous is None:
        compile_scoring()
    if preview:
        cautions = previous.cautions if previous else ()
        kept = (previous.opinion, previous.trains) if previous else (None, NO_INTERVALS)
        return Findings(
            parameters, detection, swept, reach_mv, NO_INTERVALS, *kept, None, cautions, event_type
        )
    opinion = Opinion.beside(parameters, signal, event_type) if with_opinion else None
    marked = Intervals.union(expert, detection.seizures)
    trains = NO_INTERVALS
    if opinion:
        trains = opinion.trains(marked)
    evidence = (
        weigh(expert, swept, opinion),
        weigh(detection.seizures, swept, opinion),
        weigh(trains, swept, opinion),
    )
    cautions = detection.cautions_about(marked)
    return Findings(
        parameters,
        detection,
        swept,
        reach_mv,
        detection.discharges,
        opinion,
        trains,
        evidence,
        cautions,
        event_type,
    )


def _reach_of_seizures(signal: Signal, seizures: Intervals, measured_s: float) -> float:
    """Return the size of the larger seizures' spikes, or more if the largest spike would be clipped.

    Artefacts among them do not count.
    """
    usual_mv = reach_of(signal)
    sizes_mv = []
    peaks_mv = []
    for onset_s, offset_s in map(
        seizures.__getitem__, range(0, len(seizures), 1 + len(seizures) // _SEIZURES_MEASURED)
    ):
        samples_mv = signal.between(onset_s, min(offset_s, onset_s + measured_s))
        if len(present_mv := samples_mv[np.isfinite(samples_mv)]):
            sizes_mv.append(np.percentile(np.abs(present_mv), _SPIKE_PERCENTILE))
            peaks_mv.append(np.abs(present_mv).max())
    if not sizes_mv:
        return usual_mv
    larger_mv = np.percentile(_without_artefacts(sizes_mv), _LARGER_PERCENTILE)
    return float(max(larger_mv, max(_without_artefacts(peaks_mv)) / _LARGEST_IN_REACHES)) or usual_mv


def _without_artefacts(sizes_mv: list[float]) -> list[float]:
    limit_mv = _ARTEFACT_FACTOR * np.median(sizes_mv)
    return [size_mv for size_mv in sizes_mv if size_mv <= limit_mv]


def reach_of(signal: Signal) -> float:
    """Return the size, in mV, that a viewer should have room for."""

    def measure() -> float:
        lows, highs = coarse_extremes(signal)
        peaks = np.fmax(-lows, highs)
        return float(np.percentile(peaks[peaks > 0], _USUAL_PERCENTILE)) if np.any(peaks > 0) else 1.0

    return signal.derive("reach", measure)


def coarse_extremes(signal: Signal) -> tuple[Samples, Samples]:
    """Return lows and highs in few enough bins to sort quickly, making the viewer's levels on the way."""
    return next(level for level in signal.extremes.levels if len(level[0]) <= _PEAKS_MEASURED)


def _detect_alike(first: list[DetectorParameters], second: list[DetectorParameters]) -> bool:
    return len(first) == len(second) and all(a.detects_like(b) for a, b in zip(first, second, strict=True))
