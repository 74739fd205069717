"""Recordings: one module a format, each behind `Recording`."""

from ctreview.formats.recordings.opening import RECORDING_SUFFIXES, is_recording, mat_arrays, open_recording
from ctreview.formats.recordings.reading import read_signal
from ctreview.formats.recordings.recording import Channel, Recording

__all__ = [
    "RECORDING_SUFFIXES",
    "Channel",
    "Recording",
    "is_recording",
    "mat_arrays",
    "open_recording",
    "read_signal",
]
