"""When a recording or a video began, where that was found, and whose clock it is on."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta, timezone
from enum import StrEnum
from typing import Any, Self

from ctreview.core.timetext import DAY_S

_UNIX_ZERO = datetime(1970, 1, 1)
ZONE_STEP_S = 900  # every zone is a whole number of quarter hours from UTC
_WESTMOST_S = -10.5 * 3600  # zones are taken to run from Hawaii to New Zealand
_SAME_MOMENT_S = 60


class StartSource(StrEnum):
    HEADER = "header"  # or a file that the rig writes beside it
    NAME = "name"  # of the file or its folder
    USER = "user"


class Zone(StrEnum):
    LOCAL = "local"  # the rig's own clock, which lights and doses go by
    UTC = "utc"
    UNKNOWN = "unknown"


_SOURCE_WORDS = {
    StartSource.HEADER: "from the header",
    StartSource.NAME: "from the name",
    StartSource.USER: "set by hand",
}
_ZONE_WORDS = {Zone.LOCAL: "the rig's local time", Zone.UTC: "UTC", Zone.UNKNOWN: "in a guessed time zone"}


@dataclass(frozen=True)
class StartTime:
    """The reading of a clock at the first sample or frame.

    Example:
        >>> StartTime.of_unix_time(1_736_845_200).describe()
        '2025-01-14 09:00:00 (UTC, from the header)'
    """

    moment: datetime
    source: StartSource = StartSource.HEADER
    zone: Zone = Zone.LOCAL
    utc_offset_s: float | None = None  # how far `moment` is ahead of UTC, if that is known
    rounding_s: float = 1  # how finely it is written
    has_date: bool = True  # otherwise only the time of day of `moment` means anything

    @classmethod
    def of_datetime(cls, moment: datetime) -> Self:
        """Return the start that a header states. An offset of zero says UTC, and not where the rig stood."""
        offset = moment.utcoffset()
        if offset is None:
            return cls(moment)
        zone = Zone.LOCAL if offset else Zone.UTC
        return cls(moment.replace(tzinfo=None), zone=zone, utc_offset_s=offset.total_seconds())

    @classmethod
    def of_unix_time(cls, unix_s: float, time_of_day_s: float | None = None) -> Self | None:
        """Return a Unix time on the rig's clock if what that read is given and fits, and otherwise in UTC."""
        if not 0 < unix_s < 1e10:
            return None
        start = cls(_UNIX_ZERO + timedelta(seconds=unix_s), zone=Zone.UTC, utc_offset_s=0)
        if time_of_day_s is None:
            return start
        offset_s = nearest_zone_s((time_of_day_s - unix_s - _WESTMOST_S) % DAY_S + _WESTMOST_S)
        return start if offset_s is None else start.in_zone(offset_s)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        converted: dict[str, Any] = {
            "moment": datetime.fromisoformat(values["moment"]),
            "source": StartSource(values["source"]),
            "zone": Zone(values["zone"]),
        }
        return cls(**values | converted)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"moment": self.moment.isoformat()}

    @property
    def dated(self) -> datetime | None:
        """Return the moment, if its date is known."""
        return self.moment if self.has_date else None

    @property
    def instant(self) -> datetime | None:
        """Return the moment with its offset from UTC, if that is known. Daylight saving does not move it."""
        if self.utc_offset_s is None or not self.has_date:
            return None
        return self.moment.replace(tzinfo=timezone(timedelta(seconds=self.utc_offset_s)))

    @property
    def doubt(self) -> str:
        """Return why the rig's clock may have read otherwise, to follow "the start"; empty if it did not."""
        if self.zone is Zone.UTC:
            return "is in UTC, which may not be the rig's time"
        if self.zone is Zone.UNKNOWN:
            return "is in a guessed time zone"
        return "is taken from the file's name" if self.source is StartSource.NAME else ""

    def later(self, time_s: float) -> Self:
        """Return the same clock's reading after so many seconds. Raises `OverflowError` or `ValueError`."""
        return replace(self, moment=self.moment + timedelta(seconds=time_s))

    def in_zone(self, utc_offset_s: float) -> Self:
        """Return it on the clock of a rig so far ahead of UTC. One with no offset was on that already."""
        shift_s = 0 if self.utc_offset_s is None else utc_offset_s - self.utc_offset_s
        return replace(self.later(shift_s), zone=Zone.LOCAL, utc_offset_s=utc_offset_s)

    def describe(self) -> str:
        """Return it in words, with its zone and its source."""
        text = (
            f"{self.moment:%Y-%m-%d %H:%M:%S}" if self.has_date else f"{self.moment:%H:%M:%S}, date unknown"
        )
        zone = _ZONE_WORDS[self.zone]
        if self.zone is not Zone.UTC and self.utc_offset_s is not None:
            zone += f", UTC{self.utc_offset_s / 3600:+g}"
        return f"{text} ({zone}, {_SOURCE_WORDS[self.source]})"


def nearest_zone_s(ahead_s: float) -> int | None:
    """Return the offset of a clock that reads so far ahead of UTC; None if no zone does."""
    offset_s = round(ahead_s / ZONE_STEP_S) * ZONE_STEP_S
    return offset_s if abs(ahead_s - offset_s) < _SAME_MOMENT_S and abs(offset_s) <= 14 * 3600 else None
