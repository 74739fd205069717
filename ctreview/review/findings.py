"""Everything that follows from the signal and the parameters, and so is untouched by edits."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.detection.detectors import AnyParameters, Sweep, detect, sweep
from ctreview.detection.result import Detection
from ctreview.review.evidence import Evidence, weigh
from ctreview.scoring.score import score

_PEAKS_MEASURED, _USUAL_PERCENTILE = 100_000, 99


@dataclass(frozen=True)
class Findings:
    parameters: AnyParameters
    detection: Detection
    swept: Sweep
    reach_mv: float  # how far from zero the signal goes, but for its rarest peaks
    discharges: Intervals
    expert_evidence: Evidence | None  # None in a hasty result
    algorithm_evidence: Evidence | None

    @property
    def hasty(self) -> bool:
        return self.expert_evidence is None


def find(
    signal: Signal,
    parameters: AnyParameters,
    expert: Intervals,
    previous: Findings | None = None,
    *,
    hasty: bool = False,
) -> Findings:
    """`previous` lends its sweep if only the level moved. `hasty` leaves out what a drag can do without."""
    report_progress("Detecting")
    detection = detect(signal, parameters)
    reach_mv = reach_of(detection.signal)
    variants = [parameters.with_level(level) for level in parameters.sweep_levels()]
    if previous and _alike(variants, [variant for variant, _ in previous.swept]):
        swept = previous.swept
    else:
        swept = sweep(signal, parameters)
    if previous is None:
        score(detection.seizures, expert).detail  # noqa: B018 - compiles here, and not in the window's thread
    if hasty:
        return Findings(parameters, detection, swept, reach_mv, NO_INTERVALS, None, None)
    evidence = [weigh(detection.signal, intervals, swept) for intervals in (expert, detection.seizures)]
    return Findings(parameters, detection, swept, reach_mv, detection.discharges, *evidence)


def reach_of(signal: Signal) -> float:
    """The size, in mV, that a viewer should have room for."""

    def measure() -> float:
        lows, highs = coarse_extremes(signal)
        peaks = np.fmax(-lows, highs)
        return float(np.percentile(peaks[peaks > 0], _USUAL_PERCENTILE)) if np.any(peaks > 0) else 1.0

    return signal.derive("reach", measure)


def coarse_extremes(signal: Signal) -> tuple[Samples, Samples]:
    """Lows and highs of no more bins than are quick to sort. Makes the viewer's levels on the way."""
    return next(level for level in signal.envelope.levels if len(level[0]) <= _PEAKS_MEASURED)


def _alike(first: list[AnyParameters], second: list[AnyParameters]) -> bool:
    """Moving alpha changes the gap in its twelfth decimal, which no float32 threshold shows."""
    return len(first) == len(second) and all(
        vars(a).keys() == vars(b).keys()
        and all(
            np.float32(x) == np.float32(y) if name in ("alpha", "beta") else x == y
            for (name, x), y in zip(vars(a).items(), vars(b).values(), strict=True)
        )
        for a, b in zip(first, second, strict=True)
    )
