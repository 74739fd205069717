"""The unit of time, where the headings do not give it: from a title, a column of its own, or the values."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.formats.annotations.cells import is_missing, is_time
from ctreview.formats.annotations.clock import RecordingClock
from ctreview.formats.annotations.origins import are_unix_times
from ctreview.formats.annotations.table import Table, TableRow, ask, quote, quote_all
from ctreview.formats.words import (
    AMOUNT_UNITS,
    SECONDS_PER_UNIT,
    TIME_UNITS,
    UNIT_WORDS,
    names_unit,
    stated_unit,
)

MAX_TIME_S = 1e8  # three years
_SEIZURE_LENGTHS_S = (0.02, 1000)  # a list whose median is outside is likely in another unit
_WORD = r"([^\W\d_]+)\b(?![)\]]?\s*[:=]?\s*\d)"  # not "Length (h): 24", which is a fact of its own
_TIME_UNIT = re.compile(rf"\b(?:time[ _]?units?|units? of time|zeiteinheit)\W+(?:(?:is|are|in) )*{_WORD}")
_ANY_UNIT = re.compile(rf"\bunits?\W+(?:(?:is|are|in) )*{_WORD}")
_IN_PASSING = re.compile(rf"(?:\b(?:in|en) |\btimes?\W+(?!in |en )|[(\[](?=\w+[)\]]))(?=\w\w|s\b|h\b){_WORD}")
_OF_TIMES = re.compile(r"\b(?:times?|onsets?|starts?|values|seizures|zeit|zeiten|temps|tiempo)\b")
_OF_LENGTHS = re.compile(r"\b(?:durations?|lengths?)\b")


def unit_in_titles(titles: Iterable[TableRow], in_passing: bool = True) -> str | None:
    """Return the unit that titles state, as in `Time unit: min`.

    With `in_passing`, `times in minutes` and `Time (min)` count too.
    """
    units: set[str | None] = set()
    for row in titles:
        line = " ".join(row.text(i) for i in range(len(row.cells)))[:1000].casefold()
        units |= set(map(stated_unit, _TIME_UNIT.findall(line)))
        stated = {UNIT_WORDS.get(word) for word in _ANY_UNIT.findall(line)} & AMOUNT_UNITS
        words = _IN_PASSING.findall(line) if in_passing else []
        passing = {word if word == "samples" else _amount(word) for word in words} - {None}
        # "(MS)" may be a rater, and what is said of the durations may not hold for the onsets.
        doubtful = (passing and not _OF_TIMES.search(line)) or _OF_LENGTHS.search(line)
        units |= {"unknown"} if doubtful and (stated | passing) - {"s"} else stated | passing
    return "unknown" if len(units) > 1 else next(iter(units), None)


def _amount(word: str) -> str | None:
    """Return the unit of time that a word names. Words for samples are none: "time points" may be any."""
    return unit if (unit := UNIT_WORDS.get(word)) in SECONDS_PER_UNIT else None


def unit_in_column(table: Table) -> str | None:
    for column, heading in enumerate(table.header):
        if not names_unit(heading):
            continue
        rows = (row for row in table.rows if not is_missing(row.at(column)) and any(map(is_time, row.cells)))
        texts = list(dict.fromkeys(row.text(column) for row in rows))
        units = set(map(stated_unit, texts))
        if len(units) > 1:
            raise InputError(
                f"{table.source}: column {quote(heading)} names several units ({quote_all(texts)}). "
                "Write every time in one unit, or with its own, as in 12.5 min."
            )
        # A bare "Unit" may be that of an amplitude.
        if units and (units != {"unknown"} or "time" in heading.lower()):
            return units.pop()
    return None


def known_unit(time_unit: str | None) -> str | None:
    if not time_unit:
        return None
    unit = UNIT_WORDS.get(str(time_unit).strip().lower().replace("µ", "μ"))
    if unit not in TIME_UNITS:
        raise InputError(
            f"{quote(str(time_unit))} is no --time-unit value. Give one of {', '.join(TIME_UNITS)}."
        )
    return unit


def unit_beside_rate(table: Table, onsets: Floats, offsets: Floats, clock: RecordingClock) -> str | None:
    """Return "samples" if whole numbers beside a stated rate can only count samples; ask if in doubt."""
    rate_hz, lengths = table.rate_hz, (offsets - onsets)[offsets > onsets]
    edges = np.r_[onsets, lengths]
    if not rate_hz or not len(lengths) or np.abs(edges - edges.round()).max() > 1e-6:
        return None
    length = float(np.median(lengths))
    if not 0.5 <= length / rate_hz < _SEIZURE_LENGTHS_S[1] or clock.holds(onsets / rate_hz) < 0.5:
        return None
    if length >= _SEIZURE_LENGTHS_S[1] or clock.holds(onsets) < 0.5:
        return "samples"
    problem = f"the times may be seconds, or samples at the {rate_hz:g} Hz that it states."
    raise ask(table.source, problem, "Give --time-unit s or --time-unit samples")


def check_seconds(table: Table, onsets: Floats, offsets: Floats, clock: RecordingClock) -> None:
    """Ask for the unit if bare numbers make no sense as seconds."""
    onsets, lengths = onsets[offsets > onsets], (offsets - onsets)[offsets > onsets]
    if not len(onsets) or table.in_recording or "eventType" in table.header:
        return
    length = float(np.median(lengths))
    shortest_s, longest_s = (0, math.inf) if table.flags.for_exclusions else _SEIZURE_LENGTHS_S
    if clock.holds(onsets) < 0.5 and length >= 100:
        problem = "as seconds, most rows lie outside the recording."
    elif not shortest_s <= length < longest_s:
        problem = f"as seconds, the usual seizure would last {length:.6g} s."
    else:
        return
    remedy = suggest_units(table, onsets, clock)
    if onsets.max() < 1:
        remedy = f"For a spreadsheet's fractions of a day, give --time-unit clock instead. {remedy}"
    raise ask(table.source, f"the unit of time is not stated, and {problem}", remedy)


def suggest_units(table: Table, onsets: Floats, clock: RecordingClock) -> str:
    """Suggest the units in which most of these numbers lie within the recording."""
    rate_hz, onsets = table.rate_hz or clock.rate_hz, np.clip(onsets, -1e20, 1e20)
    scales = SECONDS_PER_UNIT | ({"samples": 1 / rate_hz} if rate_hz else {})
    fitting = [
        f"--time-unit {unit}"
        for unit, scale in scales.items()
        if are_unix_times(onsets * scale)
        or (clock.holds(onsets * scale) >= 0.5 and onsets.max() * scale < MAX_TIME_S)
    ]
    return f"Give {' or '.join(fitting)}" if fitting else "Check that the list is this recording's."
