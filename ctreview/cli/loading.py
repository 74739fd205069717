"""From the flags to the recording, as its review reads it."""

import argparse
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ctreview.cli.detector_flags import parameters_for
from ctreview.cli.options import annotation_choices, signal_flags
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters
from ctreview.formats.choices import SignalChoices
from ctreview.review.opening.outcomes import session_outcome
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import Resolved, resolve_unasked, source_of
from ctreview.review.outcome import Outcome
from ctreview.review.storage.places import reviews_of
from ctreview.sources.loader import load
from ctreview.sources.pairing import annotations_for
from ctreview.sources.source import Source


def source_request(arguments: argparse.Namespace, path: Path) -> Request:
    annotations, exclusions = getattr(arguments, "annotations", None), getattr(arguments, "exclude", None)
    return Request(
        path,
        signal_flags(arguments),
        annotations,
        annotation_choices(arguments),
        exclusions,
        getattr(arguments, "exclude_labels", None),
    )


def load_with_outcome(
    arguments: argparse.Namespace, *, reviewed: bool = False
) -> tuple[Signal, DetectorParameters, Outcome]:
    """Return the recording as its review reads it but for what was typed, the detector, and its outcome."""
    request = source_request(arguments, arguments.recording)
    try:
        resolved = resolve_unasked(replace(request, same_animal=reviewed or None))
    except InputError as error:
        if reviewed or isinstance(error, ChoiceNeeded) or not reviews_of(request.path):
            raise
        warn(f"Its review is passed over, with any spans that it excludes. {error}")
        resolved = Resolved(source_of(request, None))
    if reviewed and resolved.review is None:
        raise InputError(f"{request.path}: it has no review. Review it first, or drop --against reviewed.")
    loaded = load(resolved.source)
    _say_what_was_not_typed(request, resolved.source)
    parameters = parameters_for(arguments, loaded.signal)
    outcome = session_outcome(loaded, resolved.review, reviewed=reviewed, event_type=parameters.event_type)
    return loaded.signal, parameters, outcome


def _say_what_was_not_typed(request: Request, source: Source) -> None:
    usual = asdict(replace(SignalChoices(), **request.signal))
    taken = [
        f"{name} {value}"
        for name, value in asdict(source.signal_choices).items()
        if value != usual[name] and name != "channel"
    ]
    if source.annotations and not request.annotations:
        with suppress(ChoiceNeeded):
            if source.annotations != annotations_for(source.path):
                taken.append(f"the list {source.annotations.name}")
    if taken:
        warn(f"{source.path.name} is read as in its review, with {', '.join(taken)}.")
