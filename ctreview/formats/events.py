"""A mark stored inside a recording file."""

from typing import NamedTuple


class Event(NamedTuple):
    onset_s: float  # from the first sample of the channel in use
    duration_s: float | None  # None for a bare marker
    label: str
