"""The answers that settle how a file is read. A review stores them, as JSON, under these names."""

from dataclasses import asdict, dataclass, replace
from typing import Any


@dataclass(frozen=True)
class SignalChoices:
    """The keywords of `read_signal`."""

    channel: str | int | None = None
    rate_hz: float | None = None
    unit: str | None = None
    gain: float = 1
    reference: str | int | None = None  # a channel to subtract
    raw: str | None = None  # the layout of a file with no header, as in int16,16


@dataclass(frozen=True)
class AnnotationChoices:
    """The keywords of `read_intervals`."""

    start: str | None = None  # ISO date-time, or a clock time
    columns: str | None = None
    time_unit: str | None = None
    labels: list[str] | None = None
    animal: str | None = None
    epoch_s: float | None = None

    @property
    def given(self) -> dict[str, Any]:
        """The choices that were made, by their names."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def for_another_list(self) -> "AnnotationChoices":
        """Return only the choices that hold for all of a recording's lists."""
        return self.lent_to(AnnotationChoices())

    def lent_to(self, other: "AnnotationChoices") -> "AnnotationChoices":
        """Return `other`, with the start, the animal and the epoch that these choices give."""
        return replace(
            other,
            start=self.start or other.start,
            animal=self.animal or other.animal,
            epoch_s=self.epoch_s or other.epoch_s,
        )
