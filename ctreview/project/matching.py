"""Which recording, and which of its channels, each row of the design means."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.formats.animals import AnimalsTable, session_key
from ctreview.formats.annotations.cells import Days, from_serial, is_missing, parse_day, parse_time
from ctreview.formats.annotations.table import TableRow, quote, quote_all
from ctreview.formats.design import SessionDesign, time_of_day
from ctreview.formats.recordings.timeline.layout import named_few
from ctreview.project.clues import ANIMAL_WORDS, BOX_WORDS, DAY_WORDS, NameFinder, channels_named, eeg_among
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.recordings import FoundRecording, names_of_file
from ctreview.project.walking import relative_name

Recordings = list[FoundRecording]
_LEADING_WORDS = {"animal": ANIMAL_WORDS, "box": BOX_WORDS, "day": DAY_WORDS}


class RowMatch(NamedTuple):
    row: TableRow
    recording: FoundRecording
    channels: tuple[str, ...]  # the one to detect on first; empty if the row does not say
    day: int | None  # the ordinal of the row's date
    exactness: int  # a file's whole name overrules its name without the ending


class _Named(NamedTuple):
    """A recording as a cell of the column `session` can name it."""

    recording: FoundRecording
    exactness: int
    channel: str | None = None


def finder_for(table: AnimalsTable, column: str) -> NameFinder:
    return NameFinder(table.filled_cells(column), _LEADING_WORDS[column])


def session_cell_key(cell: str) -> str:
    return session_key(cell.replace("\\", "/").removeprefix("./").rstrip("/"))


class Matching:
    """A row finds its recording by whichever it has of file or folder, animal, box, date, day and channel."""

    def __init__(self, table: AnimalsTable, recordings: Sequence[FoundRecording]) -> None:
        self._table = table
        self._recordings = list(recordings)
        self._by_name = _by_name(recordings) if table.filled_cells("session") else {}
        self._animals = finder_for(table, "animal")
        self._in_path = {column: self._names_in_paths(column) for column in _LEADING_WORDS}
        self._date_order = self._likelier_date_order()
        self.problems: list[ProjectProblem] = []
        self.matches = [match for row in table.rows for match in self._match(row)]

    def _cell(self, row: TableRow, column: str) -> str:
        cell = self._table.cell(row, column)
        return "" if column not in ("animal", "session") and is_missing(cell) else cell

    def _match(self, row: TableRow) -> list[RowMatch]:
        session = self._cell(row, "session")
        if not self._cell(row, "animal"):
            if session:
                self._report(ProblemKind.SHEET, row, "it names a session but no animal. Give both.")
            elif any(self._cell(row, column) for column in ("date", "box", "channel")):
                self._report(ProblemKind.NO_SESSION, row, "it names no animal, so it is passed over.")
            return []
        named = {each.recording: each for each in self._by_name.get(session_cell_key(session), [])}
        if session and not named:
            self._report(ProblemKind.NO_SESSION, row, f"the folder has no recording named {quote(session)}.")
            return []
        found = self._narrowed(row, list(named)) if session else self._by_clues(row)
        is_one_name = bool(named) and len({each.folder for each in found}) == 1
        are_copies = is_one_name and all(named[each].exactness for each in found)
        if len(found) > 1 and not (are_copies or self._is_for_all(row, found)):
            files = [each.first_file for each in found]
            message = f"{self._describe(row)} could be {named_few(files)}. Give the row its file or its date."
            self._report(ProblemKind.SEVERAL_SESSIONS, row, message, found)
            return []
        matches = [self._with_channels(row, named.get(each, _Named(each, 0))) for each in found]
        return list(filter(None, matches))

    def _narrowed(self, row: TableRow, found: Recordings) -> Recordings:
        """Choose among the recordings that the row names. Its other cells never overrule that name."""
        for _, keep in self._clues(row) if len(found) > 1 else ():
            found = keep(found) or found
        return found

    def _by_clues(self, row: TableRow) -> Recordings:
        found = self._recordings
        for column, keep in self._clues(row):
            before = found
            found = keep(found)
            if not found:
                message = f"no recording fits {self._describe(row)}: check its {self._table.heading(column)}."
                self._report(ProblemKind.NO_SESSION, row, message, before)
                return []
        if not any(self._is_pointed_at(row, each) for each in found):
            message = f"no path names {quote(self._cell(row, 'animal'))}. Give the row its file or channel."
            self._report(ProblemKind.NO_SESSION, row, message, found)
            return []
        if self._days(row):  # of two sessions in a day, the one that is running at the dose
            found = [each for each in found if has_dose_inside(self._cell(row, "dose_at"), each)] or found
        # The night before may reach into the row's day.
        return [each for each in found if each.start and each.start.toordinal() in self._days(row)] or found

    def _clues(self, row: TableRow) -> list[tuple[str, Callable[[Recordings], Recordings]]]:
        """Return a filter for each cell that says something of the row's recording."""
        filters: dict[str, Callable[[Recordings], Recordings]] = {
            "date": lambda found: _on_days(found, self._days(row)),
            "animal": lambda found: self._with_name(found, row, "animal"),
            "box": lambda found: self._with_name(found, row, "box"),
            "day": lambda found: self._with_name(found, row, "day"),
            "channel": lambda found: _with_channel(found, self._cell(row, "channel")),
        }
        if not self._cell(row, "date") and self._date(row):
            filters["dose_at"] = filters["date"]
        return [(column, keep) for column, keep in filters.items() if self._cell(row, column)]

    def _with_name(self, found: Recordings, row: TableRow, column: str) -> Recordings:
        """Keep those whose paths have the row's name, or else those whose paths have no other."""
        names = self._in_path[column]
        cell = self._cell(row, column)
        if column == "day" and not self._cell(row, "date") and (days := parse_day(cell)):
            return _on_days(found, set(filter(None, days)))
        return [each for each in found if cell in names[each]] or [each for each in found if not names[each]]

    def _is_pointed_at(self, row: TableRow, recording: FoundRecording) -> bool:
        """Return whether anything speaks for the recording, beyond nothing speaking against it."""
        is_named = any(self._in_path[column][recording] for column in ("animal", "box"))
        is_dated = bool(self._days(row) and recording.start)
        return is_named or is_dated or bool(self._cell(row, "channel"))

    def _is_for_all(self, row: TableRow, found: Recordings) -> bool:
        """Return whether the row is about an animal in all these recordings, and not about one occasion."""
        if any(self._cell(row, column) for column in ("dose_s", "dose_at")):
            return False
        if all(self._cell(row, "animal") in self._in_path["animal"][each] for each in found):
            return True
        spans = sorted((each.start, each.end) for each in found if each.start and each.end)
        is_in_one_box = len(spans) == len(found) and all(a[1] <= b[0] for a, b in pairwise(spans))
        is_in_named_box = all(self._in_path["box"][each] for each in found)
        has_place = is_in_named_box or self._cell(row, "session") or self._cell(row, "channel")
        return is_in_one_box and bool(has_place)

    def _with_channels(self, row: TableRow, named: _Named) -> RowMatch | None:
        recording = named.recording
        available = recording.header.channels
        cell = self._cell(row, "channel")
        animal = self._cell(row, "animal")
        channels: Sequence[str] | None
        if named.channel:
            channels = [named.channel]
        elif cell and available:
            # Where the file or its review leaves no choice, the cell may just describe the electrode.
            is_settled = len(available) == 1 or (recording.has_review and not recording.reviewed_channels)
            channels = channels_named(cell, available) or ([] if is_settled else None)
        else:
            channels = [cell] if cell else [name for name in available if self._is_own(name, animal)]
        if channels is None:
            message = (
                f"{recording.first_file} has no channel {quote(cell)}. Give one of {quote_all(available)}."
            )
            self._report(ProblemKind.NO_SESSION, row, message, [recording])
            return None
        eeg = eeg_among(channels)
        days = [day for day in self._days(row) if _covers(recording, day)]
        ordered = tuple(sorted(channels, key=lambda name: name not in eeg))
        return RowMatch(row, recording, ordered, days[0] if len(days) == 1 else None, named.exactness)

    def _is_own(self, channel: str, animal: str) -> bool:
        return animal in self._animals.names_in(channel) and not channel.isdecimal()

    def _names_in_paths(self, column: str) -> dict[FoundRecording, frozenset[str]]:
        finder = finder_for(self._table, column)
        in_folder = {folder: finder.names_in_path(folder) for folder in {r.folder for r in self._recordings}}
        names = {}
        for recording in self._recordings:
            own = finder.names_in(PurePosixPath(recording.files[0]).stem)
            if column == "animal":
                channels = [name for name in recording.header.channels if not name.isdecimal()]
                own = frozenset().union(*map(finder.names_in, channels)) or own
            names[recording] = own or in_folder[recording.folder]
        return names

    def _date(self, row: TableRow) -> Days | None:
        """Return the row's date, or else the one that comes with the time of its dose."""
        if cell := self._cell(row, "date"):
            return parse_day(cell)
        time = parse_time(self._cell(row, "dose_at"))
        days = from_serial(time).days if time else (None, None)
        return days if any(days) else None

    def _days(self, row: TableRow) -> set[int]:
        """Return the ordinals that the row's date may mean."""
        days = self._date(row) or (None, None)
        return {day for order in self._date_order if (day := days[order])} or set(filter(None, days))

    def _likelier_date_order(self) -> list[int]:
        """Return 0 if the column has the day first, 1 if the month, or both if the recordings cannot tell."""
        dates = list(filter(None, map(self._date, self._table.rows)))
        recorded = {day for each in self._recordings for day in _days_of(each)} if dates else set()
        scores = [
            (all(days[order] for days in dates), sum(days[order] in recorded for days in dates))
            for order in (0, 1)
        ]
        return [order for order in (0, 1) if scores[order] == max(scores)]

    def _describe(self, row: TableRow) -> str:
        cells = (self._cell(row, column) for column in ("animal", "date", "day", "box", "channel"))
        return quote(", ".join(filter(None, cells)))

    def _report(
        self, kind: ProblemKind, row: TableRow, message: str, candidates: Iterable[FoundRecording] = ()
    ) -> None:
        files = tuple(each.first_file for each in candidates)
        text = f"{self._table.path}, row {row.number}: {message}"
        self.problems.append(ProjectProblem(kind, text, row.number, candidates=files))


def has_dose_inside(cell: str, recording: FoundRecording, earliest_s: float = 0) -> bool:
    """Return whether a time on the clock falls in the recording, or at most `earliest_s` before it."""
    if not (cell and recording.start and recording.duration_s):
        return False
    try:
        with collect_warnings():  # the results repeat them
            design = SessionDesign(dose_at=time_of_day("", cell))
            dose_s = design.dose_in(recording.start, recording.duration_s)
    except ChoiceNeeded:  # the recording passes that time on several days
        return True
    except InputError:
        return False
    return dose_s is not None and -earliest_s <= dose_s < recording.duration_s


def _by_name(recordings: Sequence[FoundRecording]) -> dict[str, list[_Named]]:
    """Index the recordings by their files' names and paths, and else by the folders above them."""
    by_file = defaultdict(list)
    by_folder = defaultdict(list)
    for recording in recordings:
        for file in recording.known_files:
            for position, name in reversed(list(enumerate(names_of_file(file)))):
                for key in {name, session_key(relative_name(recording.folder, name))}:
                    by_file[key].append(_Named(recording, 3 - position))
                for channel, _ in recording.reviewed_channels:
                    by_file[session_key(f"{name} {channel}")].append(_Named(recording, 4, channel))
        parts = recording.folder.split("/") if recording.folder else []
        for first in range(len(parts)):
            for last in range(first, len(parts)):
                by_folder[session_key("/".join(parts[first : last + 1]))].append(_Named(recording, 0))
    return by_folder | by_file


def _days_of(recording: FoundRecording) -> range:
    if not (recording.start and recording.end):
        return range(0)
    return range(recording.start.toordinal(), recording.end.toordinal() + 1)


def _covers(recording: FoundRecording, day: int) -> bool:
    return day in _days_of(recording)


def _on_days(found: Recordings, days: set[int]) -> Recordings:
    """Keep the recordings that run on one of the days, or that do not say when they ran."""
    if not days:
        return found
    return [each for each in found if not each.start or any(_covers(each, day) for day in days)]


def _with_channel(found: Recordings, cell: str) -> Recordings:
    """Keep the recordings that have the channel. A timeline of that very channel comes first."""
    named = {each: channels_named(cell, each.header.channels) for each in found}
    having = [each for each in found if named[each]]
    own = [each for each in having if each.header.own_channel in (None, *(named[each] or ()))]
    return own or having or [each for each in found if len(each.header.channels) == 1]
