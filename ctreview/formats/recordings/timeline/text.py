"""The text of a timeline, which is TOML: what its owner says, and then where each file has been placed."""

import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path, PurePath
from types import UnionType
from typing import Any, NamedTuple, get_type_hints

import tomlkit

from ctreview.core.errors import InputError
from ctreview.core.files import replacing
from ctreview.core.intervals import MAX_TIME_S
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.recording import file_errors
from ctreview.formats.text import read_text

TIMELINE_SUFFIX = ".timeline"
FORMAT = 1
_MOST_BYTES = 20_000_000
_HEADING = "# A ctreview timeline: one animal's files on one clock. Paths count from this file's folder."
_PLACED = "[placed]  # ctreview writes these, so that no file moves under the edits of a review"
_KINDS: dict[str, tuple[type | UnionType, str]] = {
    "format": (int, "a whole number"),
    "folder": (str, 'a path in quotes, such as "raw"'),
    "pattern": (str, 'a pattern in quotes, such as "*.edf"'),
    "files": (list, 'a list of paths, such as ["a.edf", "b.edf"]'),
    "lists": (bool, "true or false"),
    "daylight_saving": (dict, "lines such as daylight_saving.2025-03-30 = true"),
    "placed": (dict, "the table that ctreview wrote"),
}


class Place(NamedTuple):
    """Where a file lies on a timeline."""

    name: str  # its path, from the timeline's folder
    start: datetime  # as its header or its name has it
    at_s: float
    length_s: float


@dataclass(frozen=True)
class Timeline:
    path: Path
    choices: SignalChoices = field(default_factory=SignalChoices)
    files: tuple[str, ...] = ()
    folder: str = "."
    pattern: str | None = None  # whatever matches it in the folder belongs, now and later
    lists: bool = True  # False where the lists named after the files are another animal's
    daylight_saving: Mapping[date, bool] = field(default_factory=dict)  # whether the clock changed that day
    placed: Mapping[str, Place] = field(default_factory=dict)

    def names(self) -> list[str]:
        """Return the names of all its files, some of which may be missing."""
        return list(dict.fromkeys([*self.placed, *self.files, *self._matching()]))

    def path_of(self, name: str) -> Path:
        return self.path.parent / name

    def name_of(self, path: Path) -> str:
        """Return a file's path from the timeline's folder, or its absolute path on another drive."""
        try:
            return PurePath(
                os.path.relpath(path.parent.resolve() / path.name, self.path.parent.resolve())
            ).as_posix()
        except ValueError:
            return path.absolute().as_posix()

    def _matching(self) -> list[str]:
        if self.pattern is None:
            return []
        folder = self.path_of(self.folder)
        try:
            paths = sorted(folder.glob(self.pattern))
        except (ValueError, NotImplementedError) as error:
            raise InputError(
                f'{self.path.name}: “{self.pattern}” is no pattern. Give one such as "*.edf", and the folder '
                "as folder."
            ) from error
        limits.check_limit(self.path, len(paths), limits.MAX_TIMELINE_FILES, "files")
        kept = (path for path in paths if not (path.name.startswith((".", "~$")) or is_timeline(path)))
        return [PurePath(self.folder, path.relative_to(folder)).as_posix() for path in kept]


def is_timeline(path: Path) -> bool:
    return path.suffix.lower() == TIMELINE_SUFFIX


def check_name(name: str) -> None:
    """Refuse a name that a timeline's text could not give back as it is."""
    if re.search(r"[\x00-\x1f\\\ud800-\udfff]", name):
        raise InputError(
            f"{name!r}: a timeline cannot hold a name with a line break, a backslash, or bytes that are no "
            "text. Rename it."
        )


def read_timeline(path: Path) -> Timeline:
    """Read a timeline's text, without opening any of its files."""
    values = _parse(path)
    _check(path, values)
    choices = {each.name: values[each.name] for each in fields(SignalChoices) if each.name in values}
    try:
        timeline = Timeline(
            path,
            SignalChoices(**choices),
            tuple(map(_tidy, values.get("files", []))),
            _tidy(values.get("folder", ".")),
            values.get("pattern", "*" if "folder" in values else None),
            values.get("lists", True),
            {date.fromisoformat(day): _as(bool, on) for day, on in values.get("daylight_saving", {}).items()},
            {_tidy(name): _place(_tidy(name), **entry) for name, entry in values.get("placed", {}).items()},
        )
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{path.name}: a value of files, daylight_saving or [placed] is not as it should be ({error}). "
            "Mend it, or delete the timeline and join its files again under the same name."
        ) from error
    if not (timeline.files or timeline.pattern or timeline.placed):
        raise InputError(f'{path.name}: it names no file. Add a line such as pattern = "*.edf".')
    if any(is_timeline(Path(name)) for name in (*timeline.files, *timeline.placed)):
        raise InputError(f"{path.name}: it names another timeline. Name that one's files instead.")
    limits.check_limit(path, len(timeline.files) + len(timeline.placed), limits.MAX_TIMELINE_FILES, "files")
    return timeline


def text_of(timeline: Timeline) -> str:
    for name in (*timeline.files, timeline.folder, timeline.pattern or ""):
        check_name(name)
    usual = asdict(SignalChoices())
    document = tomlkit.parse(f"{_HEADING}\nformat = {FORMAT}\n")
    document.update({name: value for name, value in asdict(timeline.choices).items() if value != usual[name]})
    if timeline.pattern:
        document.update(folder=timeline.folder, pattern=timeline.pattern)
    if unplaced := [name for name in timeline.files if name not in timeline.placed]:
        document["files"] = unplaced
    document["lists"] = timeline.lists
    for day, has_changed in timeline.daylight_saving.items():
        _set_clock_change(document, day, has_changed)
    places = sorted(timeline.placed.values(), key=lambda place: place.at_s)
    return _escaped("\n".join([document.as_string(), _PLACED, *map(_line_of, places), ""]))


def write_places(path: Path, places: Sequence[Place]) -> None:
    """Bring `[placed]` up to date with new, grown and renamed files. Whatever its owner typed stays."""
    timeline = read_timeline(path)
    placed = timeline.placed
    new = [place for place in places if place.name not in placed]
    grown = [place for place in places if place.length_s > placed.get(place.name, place).length_s]
    taken_s = {place.at_s for place in new}
    vacated = (name for name, place in placed.items() if place.at_s in taken_s)
    old_names = {name for name in vacated if not os.path.lexists(timeline.path_of(name))}
    if not (new or grown):
        return
    text = _read(path)
    # tomlkit takes seconds over a year of files, so it is spared where lines can simply go at the end.
    if not (grown or old_names):
        lines = [text.rstrip(), *([] if placed else ["", _PLACED]), *map(_line_of, new), ""]
        with suppress(tomllib.TOMLDecodeError):
            if new[0].name in tomllib.loads("\n".join(lines))["placed"]:
                _write(path, "\n".join(lines))
                return
    document = tomlkit.parse(text.rstrip() + "\n")
    for name in [name for name in document.get("files", []) if _tidy(name) in old_names]:
        document["files"].remove(name)
    table = document.setdefault("placed", {})
    spellings = {_tidy(name): name for name in table}
    for name in old_names:
        del table[spellings[name]]
    for place in grown:
        table[spellings[place.name]]["length_s"] = place.length_s
    for place in new:
        table.update(tomlkit.parse(_line_of(place) + "\n"))
    _write(path, document.as_string())


def add_files(path: Path, names: list[str]) -> None:
    """Add names to a timeline's `files`."""
    document = tomlkit.parse(_read(path).rstrip() + "\n")
    document.setdefault("files", []).extend(names)
    _write(path, document.as_string())


def write_clock_change(path: Path, day: date, has_changed: bool) -> None:
    """Record the answer to a `ClockUnclear`."""
    document = tomlkit.parse(_read(path).rstrip() + "\n")
    _set_clock_change(document, day, has_changed)
    _write(path, document.as_string())


def _set_clock_change(document: tomlkit.TOMLDocument, day: date, has_changed: bool) -> None:
    if "daylight_saving" in document:
        document["daylight_saving"][str(day)] = has_changed
    else:
        document.add(tomlkit.key(["daylight_saving", str(day)]), has_changed)


def _line_of(place: Place) -> str:
    name, start, at_s, length_s = place
    key = tomlkit.string(name).as_string()
    return f"{key} = {{ start = {start.isoformat()}, at_s = {at_s!r}, length_s = {length_s!r} }}"


def _write(path: Path, text: str) -> None:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path.name}: ctreview cannot add to it ({error}). Join its files again."
        ) from error
    with replacing(path) as draft:
        draft.write_text(_escaped(text), "utf-8")


def _escaped(text: str) -> str:
    """Spell out the no-break spaces of names, since `_read` takes bare ones for spaces."""
    return text.replace("\xa0", "\\u00a0")


def _read(path: Path) -> str:
    with file_errors(path):
        limits.check_limit(path, path.stat().st_size, _MOST_BYTES, "bytes")
    return read_text(path).rstrip("\0\x1a").replace("\xa0", " ")


def _parse(path: Path) -> dict[str, Any]:
    text = _read(path)
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path.name}: it does not read as a timeline: {error}. Its lines look like "
            'channel = "EEG 1", with straight quotes, and with / and not \\ in paths.'
        ) from error


def _check(path: Path, values: dict[str, Any]) -> None:
    stated = values.get("format", FORMAT)
    if isinstance(stated, int) and stated > FORMAT:
        raise InputError(f"{path.name}: a later ctreview wrote it (format {stated}). Update ctreview.")
    kinds = dict(_KINDS)
    for name, kind in get_type_hints(SignalChoices).items():
        kinds[name] = (kind | int, "a number") if isinstance(1.0, kind) else (kind, "text in quotes")
    for name, value in values.items():
        if name not in kinds:
            near = get_close_matches(name.lower(), kinds, 1)
            remedy = f"Write {near[0]}." if near else f"Use only {', '.join(kinds)}."
            raise InputError(f"{path.name}: “{name}” means nothing in a timeline. {remedy}")
        kind, wanted = kinds[name]
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise InputError(f"{path.name}: {name} is {value!r:.60}. Give {wanted}.")


def _place(name: str, start: datetime, at_s: float, length_s: float) -> Place:
    if not (0 <= at_s <= limits.MAX_TIMELINE_S and 0 < length_s <= MAX_TIME_S):
        raise ValueError(f"{name} cannot lie at {at_s} s and last {length_s} s")
    return Place(name, _as(datetime, start), float(at_s), float(length_s))


def _as(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r:.60} is no {kind.__name__}")
    return value


def _tidy(name: str) -> str:
    if re.search(r"[\x00-\x1f]", _as(str, name)):
        raise ValueError(f"{name!r} has a control character; write / and not \\ in paths")
    return PurePath(name.replace("\\", "/")).as_posix()
