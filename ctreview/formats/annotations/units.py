"""The unit of time that a list states apart from its headings: in a title, or in a column of its own."""

import re
from collections.abc import Iterable

from ctreview.core.errors import InputError
from ctreview.formats.annotations.cells import is_missing, is_time
from ctreview.formats.annotations.table import Row, Table, quote, quote_all
from ctreview.formats.words import (
    AMOUNT_UNITS,
    SECONDS_PER_UNIT,
    UNIT_WORDS,
    names_unit,
    stated_unit,
)

_WORD = r"([^\W\d_]+)\b(?![)\]]?\s*[:=]?\s*\d)"  # not "Length (h): 24", which is a fact of its own
_TIME_UNIT = re.compile(rf"\b(?:time[ _]?units?|units? of time|zeiteinheit)\W+(?:(?:is|are|in) )*{_WORD}")
_ANY_UNIT = re.compile(rf"\bunits?\W+(?:(?:is|are|in) )*{_WORD}")
_IN_PASSING = re.compile(rf"(?:\b(?:in|en) |\btimes?\W+(?!in |en )|[(\[](?=\w+[)\]]))(?=\w\w|s\b|h\b){_WORD}")
_OF_TIMES = re.compile(r"\b(?:times?|onsets?|starts?|values|seizures|zeit|zeiten|temps|tiempo)\b")
_OF_LENGTHS = re.compile(r"\b(?:durations?|lengths?)\b")


def unit_in_titles(titles: Iterable[Row], in_passing: bool = True) -> str | None:
    """From `Time unit: min`, and in passing from `times in minutes` or `Time (min)`."""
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
    """Not the other words for samples: "time points" are in any unit."""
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
