"""An experiment: its sessions, each with its animal, its place in the design and its measured seizures."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.intervals import US_PER_S
from ctreview.core.words import counted
from ctreview.formats.animals import AnimalsTable
from ctreview.formats.design import SessionDesign, designs_of, with_group_column
from ctreview.formats.names import check_names
from ctreview.formats.words import words_of
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.study.cohort.executors import Workers
from ctreview.study.cohort.members import Member, as_listed, find_table, members_by_name
from ctreview.study.cohort.running import CohortRun, run_cohort
from ctreview.study.results.plan import DETECTED, ORIGINAL, REVIEWED, UNFINISHED, Measured, ResultsPlan

_CONTROL_WORDS = {"vehicle", "veh", "saline", "placebo", "control", "ctrl", "sham", "baseline", "wt", "wild"}
_BASES = {
    REVIEWED: "reviewed seizures",
    UNFINISHED: "unfinished reviews",
    ORIGINAL: "original annotations",
    DETECTED: "merely detected seizures",
}


@dataclass(frozen=True, eq=False)
class Session:
    name: str
    animal: str
    design: SessionDesign
    dose_s: float | None  # from the recording's start
    measured: Measured

    @property
    def group(self) -> str:
        return self.design.group

    @property
    def origin_us(self) -> int:
        """Return the time that its bins count from."""
        return round((self.dose_s or 0) * US_PER_S)

    @property
    def end_us(self) -> int:
        return round(self.measured.duration_s * US_PER_S)


@dataclass(frozen=True)
class Experiment:
    folder: Path
    plan: ResultsPlan
    run: CohortRun[Measured]
    sessions: Sequence[Session]
    groups: Sequence[str]  # the first is the one that the others are compared with; "" is no group
    table_path: Path | None
    unlisted: Sequence[str]  # sessions that the table of animals lacks
    blind: Sequence[str]  # sessions under blind review, which hide all groups

    @property
    def has_doses(self) -> bool:
        return any(session.dose_s is not None for session in self.sessions)

    @property
    def origin(self) -> str:
        return "the dose" if self.has_doses else "the start"

    @property
    def period(self) -> str:
        """Name the time over which groups are compared."""
        return "after the dose" if self.has_doses else "over the whole recording"

    @property
    def scope(self) -> str:
        """Return the line that says so under a figure of that period."""
        return "Shown: only the time after the dose." if self.has_doses else ""

    def label(self, group: str) -> str:
        return group or ("no group" if len(self.groups) > 1 else "all animals")

    def animals_in(self, group: str) -> list[str]:
        return list(dict.fromkeys(session.animal for session in self.sessions if session.group == group))


def gather(folder: Path, table_path: Path | None, plan: ResultsPlan, workers: Workers) -> Experiment:
    """Measure the folder's sessions. The design is checked first, so that a slip is told at once."""
    table = find_table(folder, table_path)
    members = as_listed(members_by_name(folder, table, plan.signal_flags.get("channel")), table)
    blind = under_blind_review(members)
    designs = _designs(table, hide_groups=bool(blind)) if table else {}
    run = run_cohort(members, plan, workers)
    if not run.outcomes:
        raise InputError(
            f"{folder}: no recording could be used. {members[0].path.name}: {run.results[members[0]]}"
        )
    sessions, unlisted = [], []
    for member, measured in run.outcomes.items():
        design = next((designs[key] for key in member.keys if key in designs), None)
        if design is None:
            unlisted.append(member.session)
            design = SessionDesign()
        dose_s = design.dose_in(measured.start, measured.duration_s)
        sessions.append(Session(member.session, member.animal or member.session, design, dose_s, measured))
    groups = _in_order([design.group for design in designs.values()], {each.group for each in sessions})
    return Experiment(folder, plan, run, sessions, groups, table.path if table else None, unlisted, blind)


def under_blind_review(members: Sequence[Member]) -> list[str]:
    """Return the sessions whose review is blind and has cases left to decide."""
    blind = set(filter(_has_blind_review, {member.path for member in members}))
    return [member.session for member in members if member.path in blind]


def basis_of(sessions: Sequence[Session]) -> tuple[str, int]:
    """Return what a table's row rests on, and how much of that is undecided."""
    used = {session.measured.basis for session in sessions}
    undecided = sum(session.measured.undecided for session in sessions)
    return " + ".join(basis for basis in _BASES if basis in used), undecided


def describe_basis(sessions: Sequence[Session]) -> str:
    """Say what the sessions rest on, such as `reviewed seizures in 3 recordings, with ...`."""
    uses = Counter(session.measured.basis for session in sessions)
    parts = [
        f"{words} in {counted(uses[basis], 'recording')}" for basis, words in _BASES.items() if uses[basis]
    ]
    undecided = basis_of(sessions)[1]
    if not (uses[REVIEWED] or uses[UNFINISHED]):
        return f"{' and '.join(parts)}, none reviewed ({counted(undecided, 'seizure')} undecided)"
    return f"{' and '.join(parts)}, with {counted(undecided, 'case') if undecided else 'nothing'} undecided"


def _has_blind_review(recording: Path) -> bool:
    with suppress(InputError), collect_warnings():  # its job will say what is wrong
        return any(map(_is_blind, reviews_of(recording).values()))
    return False


def _is_blind(review: Path) -> bool:
    with suppress(InputError):
        settings = read_review(review).settings
        is_done = settings.progress is not None and settings.progress.is_done
        return settings.blind_seed is not None and not is_done
    return False


def _designs(table: AnimalsTable, *, hide_groups: bool) -> dict[str, SessionDesign]:
    table = with_group_column(table)
    designs = designs_of(table)
    if hide_groups:
        return {session: replace(design, group="") for session, design in designs.items()}
    check_names(table, "group")
    return designs


def _in_order(listed: list[str], used: set[str]) -> list[str]:
    """Order the groups with a control group first, and the rest as the table has them."""
    named = [group for group in dict.fromkeys(listed) if group and group in used]
    named.sort(key=lambda group: not _CONTROL_WORDS & set(words_of(group)))
    return [*named, ""] if "" in used else named
