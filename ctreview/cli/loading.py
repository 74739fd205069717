"""From the flags to the recording, as its review reads it."""

import argparse
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ctreview.cli.options import annotation_choices, signal_flags
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.review.opening.identity import SourceRequest, identify, source_of
from ctreview.review.references import NamedReference, choose_reference
from ctreview.review.storage.places import reviews_of
from ctreview.sources.loader import load
from ctreview.sources.pairing import annotations_for
from ctreview.sources.source import Source


def source_request(arguments: argparse.Namespace, path: Path) -> SourceRequest:
    annotations, exclusions = getattr(arguments, "annotations", None), getattr(arguments, "exclude", None)
    return SourceRequest(
        path,
        signal_flags(arguments),
        annotations,
        annotation_choices(arguments),
        exclusions,
        getattr(arguments, "exclude_labels", None),
    )


def load_with_reference(
    arguments: argparse.Namespace, *, reviewed: bool = False
) -> tuple[Signal, NamedReference]:
    """The recording as its review reads it, if it has one, but for what was typed."""
    request = source_request(arguments, arguments.recording)
    try:
        source, review = identify(request, needs_review=reviewed)
    except InputError as error:
        if reviewed or isinstance(error, ChoiceNeeded) or not reviews_of(request.path):
            raise
        warn(f"Its review is passed over, with any spans that it excludes. {error}")
        source, review = source_of(request, None), None
    if reviewed and review is None:
        raise InputError(f"{request.path}: it has no review. Review it first, or drop --against reviewed.")
    loaded = load(source)
    _say_what_was_not_typed(request, source)
    return loaded.signal, choose_reference(loaded, review, reviewed=reviewed)


def _say_what_was_not_typed(request: SourceRequest, source: Source) -> None:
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
