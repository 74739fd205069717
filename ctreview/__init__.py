"""Audit seizure annotations against a critical-transition detector.

The names in `__all__` are the public interface; docs/interface.md describes it. No Qt is loaded.
"""

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError, InputWarning
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.version import __version__
from ctreview.detection.detectors import detect
from ctreview.detection.parameters import Parameters
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.formats.annotations import read_intervals
from ctreview.formats.recordings import read_signal
from ctreview.review.review import open_review
from ctreview.scoring.curves import roc
from ctreview.scoring.score import score

__all__ = [
    "Conditioning",
    "InputError",
    "InputWarning",
    "Intervals",
    "Parameters",
    "Signal",
    "SpikeWaveParameters",
    "__version__",
    "detect",
    "open_review",
    "read_intervals",
    "read_signal",
    "roc",
    "score",
]
