"""Names of animals and groups that nearly match, and so may be one name typed in two ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded, warn
from ctreview.formats.animals import AnimalsTable
from ctreview.formats.annotations.table import quote

# Words, numbers and signs. A hyphen that joins two parts is no sign, as the last of "Cre-" and "+/-" is.
_PART = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?|(?<!\w)-|-(?!\w)|[^\w\s.#-]")
_SHORTEST_MISTYPED = 6  # letters; shorter words, such as "low" and "slow", differ so little on purpose


class NearMatch(NamedTuple):
    column: str
    names: tuple[str, str]
    rows: tuple[int, int]
    is_respelling: bool  # only case, accents, separators or leading zeros differ; or else one letter does

    @property
    def question(self) -> str:
        first, second = (
            f"{quote(name)} (row {row})" for name, row in zip(self.names, self.rows, strict=True)
        )
        return f"Are {first} and {second} the same {self.column}?"


def near_matches(table: AnimalsTable, column: str) -> list[NearMatch]:
    rows = {table.cell(row, column): row.number for row in reversed(table.rows)}
    by_likeness: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in sorted(filter(None, rows), key=rows.__getitem__):
        for likeness in {_spelling(name), *_without_a_letter(name)}:
            by_likeness[likeness].append(name)
    pairs = {pair for names in by_likeness.values() for pair in combinations(names, 2)}
    matches = [
        NearMatch(column, (a, b), (rows[a], rows[b]), _spelling(a) == _spelling(b))
        for a, b in pairs
        if not _differ_in_the_last_letter(a, b)
    ]
    return sorted(matches, key=lambda match: (not match.is_respelling, match.rows))


def check_names(table: AnimalsTable, column: str) -> None:
    """Refuse names that differ only in spelling, and warn of those that differ in one letter."""
    for match in near_matches(table, column):
        if match.is_respelling:
            raise ChoiceNeeded(
                f"{table.path}: {match.question} If so, spell them alike; if not, make them differ by more."
            )
        warn(f"{table.path.name}: {match.question} They are counted as two.")


def _parts(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = re.sub("[\u0300-\u036f]", "", re.sub("[\u2010-\u2015\u2212]", "-", letters))
    return [part.lstrip("0") or "0" if part.isdecimal() else part for part in _PART.findall(plain)]


def _joined(parts: list[str]) -> tuple[str, ...]:
    """Join neighbouring words, and keep numbers apart."""
    return tuple(re.sub(r"(?<=[^\W\d]) (?=[^\W\d])", "", " ".join(parts)).split())


def _spelling(name: str) -> tuple[str, ...]:
    return _joined(_parts(name))


def _without_a_letter(name: str) -> Iterator[tuple[str, ...]]:
    """Yield the name with each letter left out in turn.

    Two names share one of these if a letter was added, left out, changed or swapped with the next.
    """
    parts = _parts(name)
    for position, word in enumerate(parts):
        if word.isalpha() and len(word) >= _SHORTEST_MISTYPED:
            for i in range(len(word)):
                yield _joined([*parts[:position], word[:i] + word[i + 1 :], *parts[position + 1 :]])


def _differ_in_the_last_letter(first: str, second: str) -> bool:
    """Return whether only the last letter differs, as in GroupA and GroupB."""
    return first[:-1] == second[:-1] and _spelling(first) != _spelling(second)
