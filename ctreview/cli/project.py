"""The command `project`."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ctreview.cli import scorers, studies
from ctreview.cli.terminal import as_table
from ctreview.core.words import counted

if TYPE_CHECKING:
    from ctreview.project.project import Project
    from ctreview.project.session import ProjectSession
    from ctreview.project.status import SessionStatus

_HEADER = ("Session", "Group", "Channel", "Files", "Hours", "Progress", "Trouble")


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("project", description="Find a study's sessions, and show their progress.")
    flag = parser.add_argument
    flag("folder", type=Path, metavar="FOLDER")
    flag(
        "--animals", type=Path, metavar="FILE", help="the design, from now on (default: the sheet in FOLDER)"
    )
    flag("--json", action="store_true", help="print JSON")
    scorers.add_flags(parser)
    studies.add_worker_flags(parser)
    parser.set_defaults(run=run_project)


def run_project(arguments: argparse.Namespace) -> str:
    from ctreview.project.problems import ABOUT_GROUPS, ProblemKind
    from ctreview.project.project import open_project, save_project
    from ctreview.study.cohort.statuses import work_out_statuses
    from ctreview.study.results.experiment import under_blind_review

    workers = studies.workers_from(arguments)
    project = open_project(arguments.folder, arguments.animals)
    if not project.sessions or (arguments.animals and not project.sheet.typed):
        project.check([ProblemKind.SHEET, ProblemKind.FILES])
    project = save_project(project, scorers.changed_settings(project, arguments))
    project = project.as_seen_by(arguments.reviewer)
    statuses = work_out_statuses(project, workers)
    if project.settings.blinding.is_on:
        return scorers.describe_blind(project, statuses, as_json=arguments.json)
    is_blind = bool(under_blind_review(project.sessions))
    sessions = [_describe(session, status, is_blind) for session, status in statuses.items()]
    if is_blind:
        project = replace(
            project, problems=[each for each in project.problems if each.kind not in ABOUT_GROUPS]
        )
    if not arguments.json:
        return _as_text(project, sessions)
    described = {
        "folder": str(project.folder),
        "design": project.sheet.typed and project.sheet.typed.path.name,
        "flat": project.is_flat,
        "columns": project.roles,
        "sessions": sessions,
        "problems": [problem._asdict() for problem in project.problems],
    }
    return json.dumps(described, indent=2, ensure_ascii=False)


def _describe(session: "ProjectSession", status: "SessionStatus | str", is_blind: bool) -> dict[str, Any]:
    known = None if isinstance(status, str) else status
    return {
        "session": session.name,
        "animal": session.animal,
        "group": None if is_blind else session.design.group or None,
        "row": session.row,
        "path": str(session.path),
        "folder": session.folder,
        "files": session.files,
        "channel": session.channel,
        "channels": session.channels,
        "start": session.start and session.start.isoformat(),
        "duration_s": known.duration_s if known else session.duration_s,
        "scored_s": known and known.scored_s,
        "events": known and known.event_count,
        "cases": known and known.case_count,
        "undecided": known and known.undecided,
        "finished": bool(known and known.is_finished),
        "progress": known.progress if known else "cannot be read",
        "trouble": dict(known.troubles) if known else {},
        "warnings": known.warnings if known else [status],
        "left_out": session.left_out or None,
    }


def _as_text(project: "Project", sessions: list[dict[str, Any]]) -> str:
    from ctreview.project.settings import PROJECT_FILE
    from ctreview.study.exhibits import printable

    rows = [_HEADER, *([printable(str(cell)) for cell in _cells(session)] for session in sessions)]
    animals = counted(len({each.animal or each.name for each in project.sessions}), "animal")
    finished = sum(session["finished"] for session in sessions)
    design = f"The design is {project.table.path.name}." if project.table.rows else "It has no design."
    heading = f"{counted(len(sessions), 'session')} of {animals}, {finished:,} finished. {design}"
    remarks = [problem.message for problem in project.problems]
    if project.is_flat and any(path.is_dir() for path in project.folder.iterdir()):
        remarks.append(
            f'The subfolders are passed over. To search them, set "flat": false in {PROJECT_FILE}.'
        )
    if project.table.rows:
        remarks += [f"{each.name} has no row in the design." for each in project.sessions if each.row is None]
    remarks += [f"{each['session']}: {warning}" for each in sessions for warning in each["warnings"]]
    return "\n\n".join(filter(None, (printable(heading), as_table(rows), "\n".join(map(printable, remarks)))))


def _cells(session: dict[str, Any]) -> tuple[object, ...]:
    from ctreview.project.trouble import Trouble

    return (
        session["session"],
        session["group"] or "",
        "" if session["channel"] is None else session["channel"],
        len(session["files"]),
        f"{session['duration_s'] / 3600:.1f}" if session["duration_s"] else "",
        f"left out: {session['left_out']}" if session["left_out"] else session["progress"],
        ", ".join(str(Trouble(*each)) for each in session["trouble"].items()),
    )
