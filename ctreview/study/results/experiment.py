"""An experiment: its sessions, each with its animal, its place in the design and its measured seizures."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import US_PER_S
from ctreview.core.words import counted
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.formats.design import SessionDesign
from ctreview.formats.words import words_of
from ctreview.project.problems import ABOUT_GROUPS, ProblemKind
from ctreview.project.project import open_project
from ctreview.project.session import ProjectSession
from ctreview.review.opening.outcomes import session_outcomes
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import source_of
from ctreview.review.outcome import DETECTED, ORIGINAL, REVIEWED, UNFINISHED, total_cases
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.sources.loader import load
from ctreview.study.cohort.executors import Workers
from ctreview.study.cohort.members import sessions_to_study
from ctreview.study.cohort.running import CohortRun, run_cohort
from ctreview.study.results.plan import Measured, ResultsPlan

_CONTROL_WORDS = {"vehicle", "veh", "saline", "placebo", "control", "ctrl", "sham", "baseline", "wt", "wild"}
_REPORTED = {ProblemKind.UNUSED_COLUMN, ProblemKind.FILES}  # among the cautions
_BASES = {
    REVIEWED: "reviewed seizures",
    UNFINISHED: "unfinished reviews",
    ORIGINAL: "original annotations",
    DETECTED: "merely detected seizures",
}


@dataclass(frozen=True, eq=False)
class MeasuredSession:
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
    sessions: Sequence[MeasuredSession]
    groups: Sequence[str]  # the first is the one that the others are compared with; "" is no group
    table_path: Path | None
    unlisted: Sequence[str]  # sessions that the table of animals lacks
    blind: Sequence[str]  # sessions under blind review, which hide all groups
    left_out: Sequence[ProjectSession] = ()  # by the user, each with a reason
    notes: Sequence[str] = ()  # cautions about the design and the files
    windows: AnalysisWindows = field(default_factory=AnalysisWindows)  # the protocol's
    event_type: str = SEIZURE  # that the sessions' `measured` are of, once `by_type` has parted them
    all_types_scored: bool = False  # whoever scored a session looked for every type in it

    @property
    def has_doses(self) -> bool:
        return any(session.dose_s is not None for session in self.sessions)

    @property
    def origin(self) -> str:
        return "the dose" if self.has_doses else "the start"

    def label(self, group: str) -> str:
        return group or ("no group" if len(self.groups) > 1 else "all animals")

    def animals_in(self, group: str) -> list[str]:
        return list(dict.fromkeys(session.animal for session in self.sessions if session.group == group))


def gather(
    folder: Path, table_path: Path | None, plan: ResultsPlan, workers: Workers, *, while_blind: bool = False
) -> Experiment:
    """Measure the folder's sessions. The design is checked first, so that a slip is told at once.

    A blind project is refused, unless the caller shows nothing of it and says so with `while_blind`.
    """
    project = open_project(folder, table_path, plan.signal_flags.get("channel"))
    if not while_blind:
        project.require_unblinded()
    included = [session for session in project.sessions if not session.left_out]
    blind = [code for code in map(project.code_of, included) if code] or under_blind_review(included)
    project.check(set(ProblemKind) - _REPORTED - (ABOUT_GROUPS if blind else set()))
    members = sessions_to_study(project)
    run = run_cohort(members, plan, workers)
    if (
        not (run.outcomes or plan.detector)
        and plan.reviewed
        and (detector := project.settings.protocol.detector)
    ):
        plan = replace(plan, reviewed=False, detector=detector)  # there is no list and no decision yet
        run = run_cohort(members, plan, workers)
    if not run.outcomes:
        raise InputError(
            f"{folder}: no recording could be used. {members[0].path.name}: {run.results[members[0]]}"
        )
    sessions = [
        _measured(_without_groups(member) if blind else member, each) for member, each in run.outcomes.items()
    ]
    rows = {session.name: session.row or 0 for session in project.sessions}
    in_table_order = sorted(sessions, key=lambda session: rows[session.name])
    return Experiment(
        folder,
        plan,
        run,
        sessions,
        _groups_in_order([session.design for session in in_table_order]),
        project.table.path if project.table.header else None,
        [member.name for member in run.outcomes if member.row is None],
        blind,
        [_without_groups(each) if blind else each for each in project.sessions if each.left_out],
        [problem.message for problem in project.problems if problem.kind in _REPORTED],
        project.settings.protocol.windows,
    )


def with_groups(experiment: Experiment) -> Experiment:
    """Return a blind experiment with its groups, for work whose outcome is not shown."""
    members = {member.name: member for member in experiment.run.members}
    sessions = [replace(each, design=members[each.name].design) for each in experiment.sessions]
    return replace(experiment, sessions=sessions, groups=_groups_in_order([each.design for each in sessions]))


def _without_groups(session: ProjectSession) -> ProjectSession:
    return replace(session, design=session.design.without_groups())


def _measured(session: ProjectSession, measured: Measured) -> MeasuredSession:
    design = session.design
    dose_s = design.dose_in(measured.start, measured.duration_s, measured.clock_changes)
    return MeasuredSession(session.name, session.animal or session.name, design, dose_s, measured)


def under_blind_review(members: Sequence[ProjectSession]) -> list[str]:
    """Return the sessions whose review is blind and has cases left to decide."""
    blind = set(filter(_has_blind_review, {member.path for member in members}))
    return [member.name for member in members if member.path in blind]


def basis_of(sessions: Sequence[MeasuredSession]) -> tuple[str, int]:
    """Return what a table's row rests on, and how much of that is undecided."""
    used = {session.measured.basis for session in sessions}
    undecided = sum(session.measured.undecided for session in sessions)
    return " + ".join(basis for basis in _BASES if basis in used), undecided


def describe_basis(sessions: Sequence[MeasuredSession]) -> str:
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
        return any(_is_blind(recording, path) for path in reviews_of(recording).values())
    return False


def _is_blind(recording: Path, path: Path) -> bool:
    with suppress(InputError):
        review = read_review(path)
        if review.settings.blind_seed is not None:
            outcomes = session_outcomes(load(source_of(Request(recording), review)), review)
            return total_cases(outcomes.values())[0] > 0
    return False


def _groups_in_order(designs: Sequence[SessionDesign]) -> list[str]:
    """Return the groups with a control first, and the rest as the table has them."""
    named = {design.group: design for design in designs if design.group}
    groups = sorted(named, key=lambda group: -_control_count(named[group]))
    return groups if all(design.group for design in designs) else [*groups, ""]


def _control_count(design: SessionDesign) -> int:
    """Return how many of a group's levels are named like a control. A dose of 0 is one too."""
    controls = [bool(_CONTROL_WORDS & set(words_of(level))) for _, level in design.factors]
    return sum(controls) + (design.dose_level == "0" and not any(controls))
