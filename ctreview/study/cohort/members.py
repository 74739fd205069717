"""The recordings of a cohort, and which animal and day each belongs to."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.formats.animals import AnimalsTable, read_table, session_key, table_in
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.names import check_names
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.file_lists import warn_of_shared_lists
from ctreview.sources.guard import was_written_here
from ctreview.sources.pairing import recordings_in, session_name

_PAPER_NAME = re.compile(r"(?<![^\W_])([A-Z]{1,2})([0-9]{1,3})[A-Z](?![^\W_])")


@dataclass(frozen=True)
class Member:
    path: Path
    session: str  # unique within the cohort
    animal: str | None
    day: str | None
    channel: str | int | None = None  # in a file that has a review for each of several animals

    @property
    def keys(self) -> list[str]:
        """The names that a table of animals may know it by, the most exact first."""
        of_file = (self.path.name, self.path.stem, session_name(self.path))
        return [session_key(name) for name in (of_file if self.channel is None else [self.session])]


def find_table(folder: Path, named: Path | None = None) -> AnimalsTable | None:
    path = named or table_in(folder)
    return read_table(path) if path else None


def members_of(folder: Path, table: Path | None = None, channel: str | None = None) -> list[Member]:
    """Return the folder's recordings, with their animals from the table or else from their names."""
    listed = find_table(folder, table)
    return as_listed(members_by_name(folder, listed, channel), listed)


def members_by_name(folder: Path, table: AnimalsTable | None, channel: str | None = None) -> list[Member]:
    """Unless a `channel` is named, a file with several reviews gives a member for each."""
    paths = [path for path in recordings_in(folder) if not (table and path.resolve() == table.path.resolve())]
    paths = [path for path in paths if not _is_table_of_report(path)]
    warn_of_shared_lists(paths)
    if not paths:
        raise InputError(f"{folder}: holds no recordings. Choose the folder that they lie directly in.")
    uses = Counter(map(session_name, paths))
    if twice := [session for session, count in uses.items() if count > 1]:
        warn(f"Several files are named {quote_all(twice)}. Each counts, so move away any that is a copy.")
    return [member for path in paths for member in _members_in(path, uses[session_name(path)] == 1, channel)]


def as_listed(members: list[Member], table: AnimalsTable | None) -> list[Member]:
    if table is None:
        return members
    rows = table.by_session()
    check_names(table, "animal")
    if unused := set(rows).difference(*(member.keys for member in members)):
        warn(f"{table.path}: the folder has no recording named {quote_all(sorted(unused))}.")

    def listed(member: Member) -> Member:
        row = next((rows[key] for key in member.keys if key in rows), None)
        if row is None:
            return member
        return replace(member, animal=table.cell(row, "animal"), day=table.cell(row, "day") or None)

    return list(map(listed, members))


def _is_table_of_report(path: Path) -> bool:
    return path.suffix == ".csv" and was_written_here(path)


def _members_in(path: Path, has_own_name: bool, channel: str | None) -> Iterator[Member]:
    session = session_name(path) if has_own_name else path.name
    several = _reviews_if_several(path) if channel is None else []
    for review in several:
        yield Member(
            path.absolute(), f"{session} {review.channel}", None, None, review.signal_choices.channel
        )
    if not several:
        yield Member(path.absolute(), session, *animal_and_day(session_name(path)))


def _reviews_if_several(recording: Path) -> list[StoredReview]:
    with suppress(InputError), collect_warnings():  # its job will say what is wrong
        places = reviews_of(recording).values()
        return [read_review(path) for path in places] if len(places) > 1 else []
    return []


def animal_and_day(session: str) -> tuple[str | None, str | None]:
    """From a word such as `T2M` in the name: animal T, day 2."""
    matches = _PAPER_NAME.findall(session)
    return matches[0] if len(matches) == 1 else (None, None)
