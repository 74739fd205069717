"""The user's correction of a recording's start or time zone: a few lines of TOML in a file beside it."""

import os
import tomllib
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ctreview.core.errors import InputError, SaveError
from ctreview.core.files import replacing
from ctreview.core.name_times import time_in_text
from ctreview.core.start_time import StartSource, StartTime, Zone, nearest_zone_s
from ctreview.formats.text import read_text

HOW_TO_CORRECT = "Set the start or the rig's time zone with `ctreview clock`."
_HEADING = "# When the recording beside this file began, on the rig's clock. ctreview reads it."
_MOST_BYTES = 10_000
_MOST_OFFSET_H = 14
_YEARS = range(1900, 2200)


@dataclass(frozen=True)
class ClockCorrection:
    """What the user says of the rig's clock. Raises `InputError` for what no clock can read."""

    start: datetime | None = None  # at the first sample
    utc_offset_h: float | None = None  # on that day

    def __post_init__(self) -> None:
        start = self.start
        if start is not None and not (
            isinstance(start, datetime) and not start.tzinfo and start.year in _YEARS
        ):
            raise _no_start(str(start))
        offset_h = self.utc_offset_h
        if offset_h is not None and not (type(offset_h) in (int, float) and abs(offset_h) <= _MOST_OFFSET_H):
            raise InputError(
                f"“{offset_h!s:.40}” is no time zone. Give the hours by which the rig's clock is ahead of "
                f"UTC, from -{_MOST_OFFSET_H} to {_MOST_OFFSET_H}, such as -5 or 5.5."
            )

    def applied_to(self, stated: StartTime | None) -> StartTime | None:
        """Return the start that holds, given the one that the file states."""
        offset_s = None if self.utc_offset_h is None else round(self.utc_offset_h * 3600)
        if self.start is None:
            return stated if stated is None or offset_s is None else stated.in_zone(offset_s)
        start = StartTime(self.start, StartSource.USER, utc_offset_s=offset_s)
        if offset_s is not None or stated is None or stated.utc_offset_s is None:
            return start
        if stated.zone is Zone.LOCAL:
            return replace(start, utc_offset_s=stated.utc_offset_s)
        # The rig's reading of a moment that the file has in UTC shows the rig's zone.
        ahead_s = (self.start - stated.moment).total_seconds() + stated.utc_offset_s
        return replace(start, utc_offset_s=nearest_zone_s(ahead_s))


def clock_path(recording: Path) -> Path:
    return recording.with_name(f"{recording.name}.clock")


def parse_start(text: str) -> datetime:
    """Read a start as a user types it."""
    start = time_in_text(text)
    if start is None:
        raise _no_start(text)
    return start


def read_correction(recording: Path) -> ClockCorrection:
    """Read the correction beside a recording. With no file, it is one that changes nothing."""
    path = clock_path(recording)
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it bears with a name that is too long
        return ClockCorrection()
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError("It is far too long.")
        values = tomllib.loads(read_text(path).rstrip("\0\x1a").replace("\xa0", " "))
        if unknown := sorted(values.keys() - {"start", "utc_offset_h"}):
            raise InputError(f"“{unknown[0][:40]}” means nothing in it.")
        return ClockCorrection(**values)
    except (InputError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path.name}: it does not read as a correction of the clock. {str(error).rstrip('.')}. Its "
            "lines are start = 2025-01-06T09:30:00 and utc_offset_h = -5. Mend it, or delete it."
        ) from error


def write_correction(recording: Path, correction: ClockCorrection) -> None:
    """Keep a correction beside a recording. One that changes nothing removes the file."""
    path = clock_path(recording)
    lines = [f"start = {correction.start.isoformat()}"] if correction.start else []
    if correction.utc_offset_h is not None:
        lines.append(f"utc_offset_h = {correction.utc_offset_h:g}")
    if lines:
        with replacing(path) as draft:
            draft.write_text("\n".join([_HEADING, *lines, ""]), "utf-8")
        return
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise SaveError(
            f"{path}: cannot be removed ({error.strerror or error}). Delete it by hand."
        ) from error


def _no_start(text: str) -> InputError:
    return InputError(
        f"“{text[:40]}” is no start. Give the date and the time that the rig's clock showed, with no zone, "
        "as in 2025-01-06 09:30:00."
    )
