"""Getting at PyAV, which is an optional extra."""

import importlib
from typing import Any

from ctreview.core.errors import InputError

BARE_SUFFIXES = (".h264", ".264", ".h265")  # found, so that the user is told how to make them playable
VIDEO_SUFFIXES = (
    *(".mp4", ".m4v", ".mov", ".avi", ".mkv", ".webm", ".wmv", ".asf"),
    *(".mpg", ".mpeg", ".ts", ".mts", ".m2ts", ".flv"),
    *BARE_SUFFIXES,
)


class LibraryMissing(InputError):
    """PyAV is not installed, or does not load."""


def load_av() -> Any:
    """Return the module `av`. Raises `LibraryMissing`, which says how to install it."""
    try:
        return importlib.import_module("av")
    except ImportError as error:
        raise LibraryMissing(
            f"Video needs the library PyAV, which cannot be loaded ({error}). Install it with: pip install av"
        ) from error
