"""Audit seizure annotations against a critical-transition detector.

The names in `__all__` are the public interface; docs/interface.md describes it. Each is imported when it is
first used, so that a command loads only what it needs. No Qt is loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ctreview.core.version import __version__

if TYPE_CHECKING:
    from ctreview.core.conditioning import Conditioning
    from ctreview.core.errors import InputError, InputWarning
    from ctreview.core.intervals import Intervals
    from ctreview.core.signal import Signal
    from ctreview.detection.detectors import detect
    from ctreview.detection.long.parameters import LongSeizureParameters
    from ctreview.detection.rhythm.parameters import RhythmParameters
    from ctreview.detection.spike_wave import SpikeWaveParameters
    from ctreview.detection.spikes.parameters import SpikeParameters
    from ctreview.detection.transition.parameters import Parameters
    from ctreview.formats.annotations import read_intervals
    from ctreview.formats.recordings import read_signal
    from ctreview.review.review import open_review
    from ctreview.scoring.curves import roc
    from ctreview.scoring.score import score
    from ctreview.study.results.measures import measure

__all__ = [
    "Conditioning",
    "InputError",
    "InputWarning",
    "Intervals",
    "LongSeizureParameters",
    "Parameters",
    "RhythmParameters",
    "Signal",
    "SpikeParameters",
    "SpikeWaveParameters",
    "__version__",
    "detect",
    "measure",
    "open_review",
    "read_intervals",
    "read_signal",
    "roc",
    "score",
]

_MODULES = {
    "Conditioning": "core.conditioning",
    "InputError": "core.errors",
    "InputWarning": "core.errors",
    "Intervals": "core.intervals",
    "LongSeizureParameters": "detection.long.parameters",
    "Parameters": "detection.transition.parameters",
    "RhythmParameters": "detection.rhythm.parameters",
    "Signal": "core.signal",
    "SpikeParameters": "detection.spikes.parameters",
    "SpikeWaveParameters": "detection.spike_wave",
    "detect": "detection.detectors",
    "measure": "study.results.measures",
    "open_review": "review.review",
    "read_intervals": "formats.annotations",
    "read_signal": "formats.recordings",
    "roc": "scoring.curves",
    "score": "scoring.score",
}

if not TYPE_CHECKING:  # a type checker would take any name for public

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'ctreview' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"ctreview.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
