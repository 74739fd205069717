"""Which type of event a review is audited for, and with which detector."""

from collections.abc import Collection

from ctreview.core.event_types import SEIZURE
from ctreview.core.signal import Signal
from ctreview.detection.detectors import weigher_for
from ctreview.detection.interface import DetectorParameters
from ctreview.detection.parameter_set import default_set


def type_for_detector(detector: DetectorParameters, listed_types: Collection[str], current: str) -> str:
    """Return the type whose track a newly chosen detector's cases go to.

    A detector of seizures can be used for any type. And a list that names no types is of whatever is sought,
    so it is audited in its own track.
    """
    if detector.event_type == SEIZURE or (current == SEIZURE and set(listed_types) == {SEIZURE}):
        return current
    return detector.event_type


def first_detector(event_type: str, signal: Signal) -> DetectorParameters:
    """Return the detector that a type begins with when the reviewer turns to it."""
    weigher = None if event_type == SEIZURE else weigher_for(event_type)
    return (default_set(type(weigher)) if weigher else default_set()).for_signal(signal)
