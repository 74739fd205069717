"""Finding the names of animals, boxes and days in paths, and of channels in headers."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from ctreview.formats.words import split_camel_case

# A date, with its time if it has one. Their digits would pass for the numbers of animals.
_DATE = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d|[0-3]?\d[-_.][0-3]?\d[-_.](?:19|20)\d\d)"
    r"(?:[-_ T]?[0-2]\d[-_.h:]?[0-5]\d(?:[-_.m:]?[0-5]\d)?)?(?!\d)"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_SEPARATOR = re.compile(r"\s*(?:[,;+&/]|\band\b)\s*")
_NOT_EEG = re.compile(
    r"emg|ecg|ekg|eog|temp|activ|accel|move|ttl|sync|trig|marker|signal ?str", re.IGNORECASE
)
_LONGEST_NAME = 6  # words

ANIMAL_WORDS = ("rat", "mouse", "animal", "subject", "sub", "id", "r", "m")
BOX_WORDS = ("box", "rig", "chamber", "cage")
DAY_WORDS = ("day", "d", "session", "ses")


class NameFinder:
    """A finder of a column's names in text, whatever their case, separators and leading zeros.

    A name as short as `7` or `A` counts only after a word such as `rat`, or at the start of the text.
    """

    def __init__(self, names: Iterable[str], leading_words: Sequence[str]) -> None:
        self._names: dict[str, set[str]] = {}
        self._short_names: dict[str, set[str]] = {}
        for name in set(names):
            words = _words(name)
            key = _key(words)
            is_short = len(key) == 1 or (key.isdecimal() and len(key) < 3)
            (self._short_names if is_short else self._names).setdefault(key, set()).add(name)
            for word in leading_words if is_short or key.isdecimal() else ():
                self._names.setdefault(_key([word, *words]), set()).add(name)

    def names_in(self, text: str) -> frozenset[str]:
        """Return the names in one part of a path, or in a channel's name. Of G1 and G1b, the longer wins."""
        if not (self._names or self._short_names):
            return frozenset()
        words = _words(_DATE.sub(" _date_ ", text))
        found = set(self._short_names.get(words[0], ())) if words else set()
        position = 0
        while position < len(words):
            length = self._longest_name_at(words[position : position + _LONGEST_NAME])
            if length:
                found |= self._names[_key(words[position : position + length])]
            position += length or 1
        return frozenset(found)

    def names_in_path(self, path: str) -> frozenset[str]:
        return frozenset().union(*map(self.names_in, path.split("/")))

    def _longest_name_at(self, words: list[str]) -> int:
        return next((length for length in range(len(words), 0, -1) if _key(words[:length]) in self._names), 0)


def channels_named(cell: str, channels: Sequence[str]) -> tuple[str, ...] | None:
    """Return the channels that a cell such as `EEG1`, `2` or `EEG1, EMG1` names; None if one is unclear."""
    if whole := _channel_named(cell, channels):
        return (whole,)
    found = [_channel_named(part, channels) for part in _SEPARATOR.split(cell) if part]
    return tuple(filter(None, found)) if found and all(found) else None


def eeg_among(channels: Iterable[str]) -> list[str]:
    """Return the channels that are not named as something else, such as EMG."""
    return [channel for channel in channels if not _NOT_EEG.search(channel)]


def _channel_named(text: str, channels: Sequence[str]) -> str | None:
    """Return the channel of that name, or else the EEG whose name ends in that number."""
    if text in channels:
        return text
    words = _words(text)
    found = [channel for channel in channels if _key(_words(channel)) == _key(words)]
    is_number = bool(words) and words[-1].isdecimal() and words[:-1] in ([], ["ch"], ["channel"])
    if not found and is_number:  # a position is never used, since it may count from 0 or from 1
        found = [channel for channel in eeg_among(channels) if _words(channel)[-1:] == words[-1:]]
    return found[0] if len(found) == 1 else None


def _words(text: str) -> list[str]:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    words = _WORD.findall(split_camel_case(plain).casefold())
    return [word.lstrip("0") or "0" if word.isdecimal() else word for word in words]


def _key(words: Sequence[str]) -> str:
    """Join the words, but keep two numbers apart."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))
