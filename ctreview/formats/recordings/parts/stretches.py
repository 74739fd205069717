"""Recordings stored as stretches with pauses between them: blocks, sweeps or segments."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from ctreview.formats.recordings.parts.timing import place_runs
from ctreview.formats.recordings.recording import Channel, Recording, Timing, Values
from ctreview.formats.recordings.units import millivolts_per

Place = TypeVar("Place")


@dataclass(frozen=True)
class StoredStretch(Generic[Place]):
    start_s: float
    length: int
    rate_hz: float
    unit: str | None
    place: Place  # whatever the format needs to find the values


class StretchRecording(Recording, Generic[Place]):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._stretches: list[list[StoredStretch[Place]]] = []

    @abstractmethod
    def values(self, stretches: list[StoredStretch[Place]]) -> Iterator[tuple[StoredStretch[Place], Values]]:
        """Yield the stretches' values in order, each block with the stretch that it is from."""

    def add_channel(self, name: str, stretches: Iterable[StoredStretch[Place]]) -> None:
        """Add a channel, or several if its rate or kind of unit changes on the way."""
        groups: dict[tuple[float, str | None], list[StoredStretch[Place]]] = {}
        for stretch in stretches:
            if not 0 < stretch.rate_hz < np.inf:
                raise self.damaged(f"channel {name} has no usable sampling rate")
            if stretch.length > 0:
                kind = "V" if millivolts_per(stretch.unit) else stretch.unit
                groups.setdefault((stretch.rate_hz, kind), []).append(stretch)
        for group in groups.values():
            first, count = group[0], sum(each.length for each in group)
            title = name if len(groups) == 1 else f"{name} ({first.rate_hz:g} Hz, {first.unit or 'no unit'})"
            self.channels.append(
                Channel(title, first.rate_hz, first.unit or None, count, first_s=first.start_s)
            )
            self._stretches.append(group)

    def blocks(self, index: int) -> Iterator[Values]:
        usual_mv = millivolts_per(self.channels[index].unit) or 1
        for stretch, values in self.values(self._stretches[index]):
            factor = (millivolts_per(stretch.unit) or 1) / usual_mv
            with np.errstate(all="ignore"):
                block = values if factor == 1 else values * factor
            yield block

    def timing(self, index: int) -> Timing:
        stretches = self._stretches[index]
        starts_s, lengths = [each.start_s for each in stretches], [each.length for each in stretches]
        return Timing(stretches[0].rate_hz, place_runs(self.path, starts_s, lengths, stretches[0].rate_hz))
