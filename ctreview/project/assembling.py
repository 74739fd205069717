"""From recordings and the rows that mean them to sessions, each with a name and a file to open."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ctreview.core.errors import warn
from ctreview.formats.animals import AnimalsTable
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.design import SessionDesign
from ctreview.project.clues import eeg_among
from ctreview.project.matching import RowMatch
from ctreview.project.places import stand_in_for
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.recordings import FoundRecording
from ctreview.project.session import ProjectSession
from ctreview.project.settings import ProjectSettings
from ctreview.project.timelines import SessionTimeline, free_timeline_name
from ctreview.project.walking import relative_name
from ctreview.sources.pairing import session_name

_PAPER_NAME = re.compile(r"(?<![^\W_])([A-Z]{1,2})([0-9]{1,3})[A-Z](?![^\W_])")

Claims = dict[str | None, RowMatch | None]  # by the channel to detect on; None where no row lists it


def animal_and_day(name: str) -> tuple[str | None, str | None]:
    """Read a word such as `T2M` in the name as animal T, day 2."""
    matches = _PAPER_NAME.findall(name)
    return matches[0] if len(matches) == 1 else (None, None)


class Assembly:
    """Every recording gives a session for each of its animals, whether or not a row lists it."""

    def __init__(
        self,
        root: Path,
        table: AnimalsTable,
        recordings: Sequence[FoundRecording],
        matches: Sequence[RowMatch],
        designs: Mapping[int, SessionDesign],
        settings: ProjectSettings,
    ) -> None:
        self._root = root.absolute()
        self._stand_in = stand_in_for(root)
        self._table = table
        self._designs = designs
        self._left_out = settings.left_out
        self._channel = settings.protocol.channel
        self._taken_names: dict[str, set[str]] = defaultdict(set)
        self.problems: list[ProjectProblem] = []
        self.unwritten: list[tuple[str, SessionTimeline]] = []  # the new and outdated, with their folders
        matches_of = defaultdict(list)
        for match in matches:
            matches_of[match.recording].append(match)
        claimed = [{match.channels[0] for match in own if match.channels} for own in matches_of.values()]
        self._rack_channels = {name for names in claimed if len(names) > 1 for name in names}
        for recording in recordings:
            self._taken_names[recording.folder] |= {each.name.casefold() for each in recording.timelines}
        sessions = [each for found in recordings for each in self._sessions_of(found, matches_of[found])]
        self.sessions = _with_unique_names(sessions)

    def _sessions_of(self, recording: FoundRecording, matches: list[RowMatch]) -> Iterator[ProjectSession]:
        claims = self._claims(recording, matches)
        for channel, match in claims.items():
            session = self._session(recording, channel, match, is_shared=len(claims) > 1)
            is_chosen = channel is not None or recording.header.own_channel or recording.has_review
            if not is_chosen and len(recording.header.voltages) > 1:
                self._report_no_channel(recording, session)
            yield self._on_timeline(recording, session) if recording.is_run else session

    def _claims(self, recording: FoundRecording, matches: list[RowMatch]) -> Claims:
        rivals = defaultdict(list)
        for match in matches:
            rivals[match.channels[0] if match.channels else None].append(match)
        others = self._other_animals(recording, matches)
        if None in rivals and (others or len(rivals) > 1):
            for match in rivals.pop(None):
                message = f"{recording.first_file} holds several animals. Give the row its channel."
                self._report(ProblemKind.NO_CHANNEL, match, message)
        claims: Claims = {channel: self._winner(each) for channel, each in rivals.items()}
        claims |= dict.fromkeys(others)
        if claims.keys() <= {None}:
            return {self._channel or _only_eeg(recording): claims.get(None)}
        order = {name: position for position, name in enumerate(recording.header.channels)}
        return dict(sorted(claims.items(), key=lambda claim: order.get(claim[0] or "", 0)))

    def _other_animals(self, recording: FoundRecording, matches: list[RowMatch]) -> list[str]:
        """Return the channels that no row claims, but that have a review or hold an animal in other racks."""
        header = recording.header
        claimed = {name for match in matches for name in match.channels}
        reviewed = [name for name, _ in recording.reviewed_channels]
        on_timelines = [each.channel for each in recording.timelines if each.is_reviewed and each.channel]
        if self._channel and not claimed:
            return []
        if matches and not claimed:  # one row for the whole recording
            return reviewed or (on_timelines if len(on_timelines) > 1 else [])
        usual = (
            [] if header.own_channel else [name for name in header.channels if name in self._rack_channels]
        )
        return [name for name in dict.fromkeys([*reviewed, *on_timelines, *usual]) if name not in claimed]

    def _winner(self, rivals: list[RowMatch]) -> RowMatch | None:
        """Return the row of a session, or None if rows that differ claim it."""
        exactness = max(match.exactness for match in rivals)
        first, *others = (match for match in rivals if match.exactness == exactness or not match.exactness)
        differing = [match for match in others if self._meaning(match) != self._meaning(first)]
        for match in differing:
            is_same_animal = self._meaning(match)[0] == self._meaning(first)[0]
            remedy = "its own file or date" if is_same_animal else "its own channel or file"
            message = (
                f"{match.recording.first_file} is listed twice, here and in row {first.row.number}. "
                f"Give each row {remedy}."
            )
            self._report(ProblemKind.SHARED_SESSION, match, message)
        return None if differing else first

    def _meaning(self, match: RowMatch) -> tuple[str, str, SessionDesign]:
        design = replace(self._designs.get(match.row.number, SessionDesign()), place="")
        return self._table.cell(match.row, "animal"), self._table.cell(match.row, "day"), design

    def _session(
        self, recording: FoundRecording, channel: str | None, match: RowMatch | None, *, is_shared: bool
    ) -> ProjectSession:
        path = self._root / recording.first_file
        own_name = session_name(path)
        animal, day = (None, None) if is_shared else animal_and_day(own_name)
        header = recording.header
        channels = (match.channels if match else ()) or ((channel,) if channel else ())
        if not is_shared:  # a further EEG may be of an animal that the design lacks
            eeg = eeg_among(header.voltages)
            channels += tuple(name for name in header.channels if name not in (*eeg, *channels))
        session = ProjectSession(
            path,
            f"{own_name} {channel}" if is_shared else own_name,
            animal,
            day,
            dict(recording.reviewed_channels).get(channel or "", channel),
            channels,
            folder=recording.folder,
            files=recording.files,
            start=recording.start,
            duration_s=recording.duration_s,
            shares_files=is_shared,
            takes_lists=recording.is_run or not is_shared or channel == header.own_channel,
            left_out=self._reason_for_leaving(recording, channel),
        )
        if match is None:
            return session
        animal = self._table.cell(match.row, "animal")
        return replace(
            session,
            name=f"{animal} {recording.start:%Y-%m-%d}" if recording.is_run else session.name,
            animal=animal,
            day=self._table.cell(match.row, "day") or None,
            design=replace(self._designs.get(match.row.number, SessionDesign()), day=match.day),
            row=match.row.number,
        )

    def _reason_for_leaving(self, recording: FoundRecording, channel: str | None) -> str:
        for each in self._left_out:
            folder, _, name = each.file.rpartition("/")
            is_of_recording = folder == recording.folder and name in recording.known_files
            if is_of_recording and each.channel in (None, channel):
                return each.reason
        return ""

    def _on_timeline(self, recording: FoundRecording, session: ProjectSession) -> ProjectSession:
        """Give a run's session its timeline, and note it if that has to be written."""
        channel = None if session.channel is None else str(session.channel)
        own = [each for each in recording.timelines if each.channel == channel]
        if not session.shares_files:  # one that was reviewed before the design named its channel
            own += [
                each for each in recording.timelines if each.is_reviewed and None in (each.channel, channel)
            ]
        known = min(own, key=lambda each: not each.is_reviewed, default=None)
        taken = self._taken_names[recording.folder]
        if known and known.is_reviewed:
            wanted = known._replace(files=tuple(dict.fromkeys([*known.files, *recording.files])))
        else:
            name = known.name if known else free_timeline_name(recording.files[0], channel, taken)
            wanted = SessionTimeline(name, channel, recording.files, not session.shares_files, False)
        taken.add(wanted.name.casefold())
        is_up_to_date = known and set(known.files) == set(wanted.files)
        if not (is_up_to_date and known and known.takes_lists <= wanted.takes_lists):
            self.unwritten.append((recording.folder, wanted))
        name = relative_name(recording.folder, wanted.name)
        elsewhere = self._stand_in / name
        return replace(session, path=elsewhere if elsewhere.exists() else self._root / name)

    def _report_no_channel(self, recording: FoundRecording, session: ProjectSession) -> None:
        message = (
            f"{recording.first_file} has the channels {quote_all(recording.header.voltages)}. Say in a "
            "column channel of the design which to detect on."
        )
        problem = ProjectProblem(ProblemKind.NO_CHANNEL, message, session.row, None, (recording.first_file,))
        self.problems.append(problem)

    def _report(self, kind: ProblemKind, match: RowMatch, message: str) -> None:
        text = f"{self._table.path}, row {match.row.number}: {message}"
        self.problems.append(
            ProjectProblem(kind, text, match.row.number, None, (match.recording.first_file,))
        )


def _only_eeg(recording: FoundRecording) -> str | None:
    """Return the channel of a run that has one EEG. A single file is left to its review and its reader."""
    eeg = eeg_among(recording.header.voltages)
    is_chosen_here = recording.is_run or (len(recording.header.voltages) > 1 and bool(recording.folder))
    return eeg[0] if is_chosen_here and len(eeg) == 1 and not recording.header.own_channel else None


def _with_unique_names(sessions: list[ProjectSession]) -> list[ProjectSession]:
    uses = Counter((session.folder, session.name) for session in sessions if len(session.files) == 1)
    if twice := [name for (_, name), count in uses.items() if count > 1 and not _is_dated(name)]:
        warn(f"Several files are named {quote_all(twice)}. Each counts, so move away any that is a copy.")
    for longer_name in (_with_time_or_ending, _with_folder, _with_file_and_channel):
        counts = Counter(session.name for session in sessions)
        sessions = [
            replace(each, name=longer_name(each)) if counts[each.name] > 1 else each for each in sessions
        ]
    return sessions


def _is_dated(name: str) -> bool:
    return bool(re.search(r" \d{4}-\d\d-\d\d$", name))


def _with_time_or_ending(session: ProjectSession) -> str:
    if session.start and _is_dated(session.name):
        return f"{session.name} {session.start:%H:%M}"
    stem = session_name(Path(session.files[0]))
    return session.name if session.folder else session.name.replace(stem, session.files[0], 1)


def _with_folder(session: ProjectSession) -> str:
    return relative_name(session.folder, session.name)


def _with_file_and_channel(session: ProjectSession) -> str:
    return f"{session.first_file} {session.channel or ''}".strip()
