"""Finding a recording's dose in the design of the project that it lies in."""

from pathlib import Path
from typing import NamedTuple

from ctreview.core.signal import Signal
from ctreview.formats.analysis_windows import TimeWindow
from ctreview.formats.animals import sheets_like_designs, table_in
from ctreview.project.headers import SESSION_SUFFIX
from ctreview.project.places import place_of
from ctreview.project.project import open_project
from ctreview.project.session import ProjectSession
from ctreview.project.settings import PROJECT_FILE

_MOST_FOLDERS_UP = 6


class Dose(NamedTuple):
    time_s: float  # from the recording's start
    handling: TimeWindow | None  # from the dose


def dose_of(signal: Signal) -> Dose | None:
    """Return the dose of the one session that this signal is, or None if no design gives one."""
    if signal.path is None:
        return None
    path = signal.path.resolve()
    folder = next((each for each in path.parents[:_MOST_FOLDERS_UP] if _has_design(each, path)), None)
    if folder is None:
        return None
    project = open_project(folder)
    sessions = [
        each for each in project.sessions if _has_channel(each, signal) and each.path.resolve() == path
    ]
    if len(sessions) != 1:
        return None
    time_s = sessions[0].design.dose_in(signal.start, signal.duration_s, signal.clock_changes)
    return None if time_s is None else Dose(time_s, project.settings.protocol.windows.handling)


def _has_design(folder: Path, recording: Path) -> bool:
    """Return whether the folder is a project's. A design that is not the recording's own is not enough."""
    if place_of(folder, PROJECT_FILE).exists():
        return True
    if recording.name.endswith(SESSION_SUFFIX):  # only a project writes these
        return bool(table_in(folder) or sheets_like_designs(folder))
    return folder == recording.parent and table_in(folder) is not None


def _has_channel(session: ProjectSession, signal: Signal) -> bool:
    """Return whether the signal is the session's, among the animals that share a file."""
    return not session.shares_files or signal.channel in session.channels
