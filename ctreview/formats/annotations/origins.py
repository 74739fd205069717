"""Numbers that count from another moment than the recording's first sample."""

from datetime import UTC, date, datetime, timedelta, timezone

from ctreview.core.arrays import Floats
from ctreview.core.shell import flag
from ctreview.core.timetext import DAY_S, HOUR_S
from ctreview.formats.annotations.clock import RecordingClock, Start
from ctreview.formats.annotations.table import Table, ask

_UNIX_S = (6e8, 4.1e9)  # the years 1989 to 2099
_UNIX_DAY_ZERO = date(1970, 1, 1).toordinal()
_ZONES_S = sorted(range(-12 * HOUR_S, 14 * HOUR_S + 1, HOUR_S // 2), key=lambda s: (s % HOUR_S, abs(s)))
_EDF_NO_DATE = date(1985, 1, 1).toordinal()


def are_unix_times(times_s: Floats) -> bool:
    return bool(_UNIX_S[0] <= times_s.min() and times_s.max() < _UNIX_S[1])


def shift_s(table: Table, onsets_s: Floats, clock: RecordingClock) -> float:
    """Return what must be added to the list's seconds."""
    if are_unix_times(onsets_s):
        return -_unix_start_s(table, onsets_s, clock)
    return _stated_shift_s(table, Start.parse(table.origin), clock) if table.origin else 0


def _unix_start_s(table: Table, onsets_s: Floats, clock: RecordingClock) -> float:
    """Return the recording's start as a Unix time, and ask for its zone if that is needed."""
    start, first = clock.start, datetime.fromtimestamp(int(onsets_s.min()), UTC)
    seen = f"the times look like Unix times, from {first:%Y-%m-%d %H:%M:%S} UTC"
    if start is None or start.day is None:
        raise ask(
            table.source,
            f"{seen}, and the date, time and zone of the recording's start are not known.",
            f"Give them in this form: {flag('--start', first.replace(minute=0, second=0).isoformat())}",
        )
    on_clock_s = (start.day - _UNIX_DAY_ZERO) * DAY_S + start.clock_s
    if start.zone_s is not None:
        return on_clock_s - start.zone_s
    shares = {zone_s: clock.holds(onsets_s - on_clock_s + zone_s) for zone_s in _ZONES_S}
    if [zone_s for zone_s, share in shares.items() if share] == [0] and shares[0] == 1:
        table.warn("its times are Unix times. The recording's start was taken as UTC, as no other zone fits.")
        return on_clock_s
    best_s = max(shares, key=shares.__getitem__)
    began = datetime.fromordinal(start.day) + timedelta(seconds=start.clock_s)
    if not shares[best_s]:
        raise ask(
            table.source,
            f"{seen}, which in no time zone is within the recording that began at {began}.",
            "Check that the list is this recording's, or give the true start with --start instead.",
        )
    example = began.replace(tzinfo=timezone(timedelta(seconds=best_s))).isoformat()
    raise ask(
        table.source,
        f"{seen}, and the recording's start has no time zone. Add its offset from UTC, as in {example}.",
        f"If that is the zone, give {flag('--start', example)}",
    )


def _stated_shift_s(table: Table, origin: Start, clock: RecordingClock) -> float:
    start = clock.start
    if start is None:
        if clock.duration_s and table.in_recording and origin.day == _EDF_NO_DATE:
            table.warn(
                f"its times count from {table.origin:%H:%M:%S}, which was taken as the recording's start.",
                "If the recording began at another time, give that with --start instead.",
            )
        return 0
    shift_s = origin.clock_s - start.clock_s
    if origin.day and start.day and _EDF_NO_DATE not in (origin.day, start.day):
        shift_s += (origin.day - start.day) * DAY_S
    else:  # a date is hidden, so it is the day that brings the two closest
        before_s = max(0, DAY_S - (clock.duration_s or 0)) / 2
        shift_s = (shift_s + before_s + 1) % DAY_S - before_s - 1
    if abs(shift_s) < 1:
        # EDF+ counts from the whole second before the first sample. MNE only cuts its origin to it.
        return round(shift_s, 6) if table.in_recording else 0
    is_near = abs(shift_s) < (clock.duration_s or DAY_S)
    done = f"were moved by {shift_s:+g} s to match" if is_near else "were taken from the recording's start"
    table.warn(f"its times count from {table.origin}, not the recording's start; they {done}.")
    return shift_s if is_near else 0
