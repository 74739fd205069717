"""The montage for a command that reads a recording without opening its review."""

from contextlib import suppress

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.signal import Signal
from ctreview.review.model.montage import Montage
from ctreview.review.montage.reader import MontageReader
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve_unasked
from ctreview.sources.source import Source


def montage_beside(source: Source, signal: Signal) -> tuple[MontageReader, Montage]:
    """Return a reader of the further channels, and the montage of the channel's review if it has one."""
    review = None
    with suppress(InputError), collect_warnings():  # the command itself needs no review
        review = resolve_unasked(Request(source.path, {"channel": source.signal_choices.channel})).review
    reader = MontageReader(source, signal, review)
    return reader, reader.stored_montage(review) or Montage()
