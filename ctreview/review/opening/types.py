"""Which type of event a review is audited for, and with which detector."""

from collections.abc import Collection

from ctreview.core.event_types import SEIZURE
from ctreview.core.signal import Signal
from ctreview.detection.detectors import weigher_for
from ctreview.detection.interface import DetectorParameters
from ctreview.detection.parameter_set import calibrate, default_set
from ctreview.review.opening.importing import Import, Step
from ctreview.review.opening.outcomes import stored_parameters
from ctreview.review.opening.request import Request
from ctreview.review.storage.stored import StoredReview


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


def type_and_parameters(
    request: Request, signal: Signal, review: StoredReview | None, imported: Import, is_read_anew: bool
) -> tuple[str, DetectorParameters]:
    """Return the type to audit first, and its detector."""
    has_list = any(imported.expert.values())
    listed_types = list(imported.expert) if has_list else []
    first_type = next(iter(listed_types), SEIZURE)
    if request.parameters:
        parameters = request.parameters(signal)
        if (
            review
            and review.settings.parameters
            and review.settings.parameters.get("method") == parameters.method
        ):
            return review.event_type, parameters
        return type_for_detector(parameters, listed_types, first_type), parameters
    if review and review.settings.parameters and not (has_list and imported.step is Step.BEGIN):
        return review.event_type, parameters_to_open_with(request, signal, review, is_read_anew)
    return first_type, parameters_to_open_with(
        request, signal, review and review.of_type(first_type), is_read_anew
    )


def parameters_to_open_with(
    request: Request, signal: Signal, review: StoredReview | None, is_read_anew: bool
) -> DetectorParameters:
    if request.parameters:
        return request.parameters(signal)
    stored = stored_parameters(review)
    if stored is None:
        return default_set().for_signal(signal)
    return calibrate(stored, signal) if is_read_anew else stored
