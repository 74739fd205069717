"""The answers that settle how a file is read. A review stores them, as JSON, under these names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SignalChoices:
    """The keywords of `read_signal`."""

    channel: str | int | None = None
    rate_hz: float | None = None
    unit: str | None = None
    gain: float = 1
    reference: str | int | None = None  # a channel to subtract


@dataclass(frozen=True)
class AnnotationChoices:
    """The keywords of `read_intervals`."""

    start: str | None = None  # ISO date-time, or a clock time
    columns: str | None = None
    time_unit: str | None = None
    labels: list[str] | None = None
