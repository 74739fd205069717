"""Recordings: one module a format, each behind `Recording`."""

from ctreview.formats.recordings.opening import (
    HEADERLESS_SUFFIXES,
    RECORDING_SUFFIXES,
    belongs_to_recording,
    header_of,
    is_recording,
    mat_arrays,
    one_file_each,
    open_recording,
)
from ctreview.formats.recordings.reading import read_signal
from ctreview.formats.recordings.recording import Channel, Recording

__all__ = [
    "HEADERLESS_SUFFIXES",
    "RECORDING_SUFFIXES",
    "Channel",
    "Recording",
    "belongs_to_recording",
    "header_of",
    "is_recording",
    "mat_arrays",
    "one_file_each",
    "open_recording",
    "read_signal",
]
