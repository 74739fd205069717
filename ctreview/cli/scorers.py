"""The flags of `project` that blind it and give it a second scorer, and what it prints while blind."""

import argparse
import json
from dataclasses import replace
from typing import TYPE_CHECKING

from ctreview.cli.terminal import as_table
from ctreview.core.errors import InputError
from ctreview.project.blinding import NO_LOCK
from ctreview.review.storage.review_file import login_name

if TYPE_CHECKING:
    from ctreview.project.project import Project
    from ctreview.project.settings import ProjectSettings
    from ctreview.project.status import Statuses


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scorers")
    group.add_argument("--reviewer", metavar="NAME", help="whose progress to show, and whose name is logged")
    group.add_argument(
        "--second-scorer",
        nargs=2,
        metavar=("NAME", "PERCENT"),
        help="give NAME a random share of the sessions",
    )
    blinding = group.add_mutually_exclusive_group()
    blinding.add_argument("--blind", action="store_true", help="blind the project to treatment")
    blinding.add_argument("--unblind", metavar="REASON", help="end that; the reason is logged")


def changed_settings(project: "Project", arguments: argparse.Namespace) -> "ProjectSettings | None":
    """Return the settings that the flags ask for, or None if they ask for no change."""
    settings = project.settings
    if arguments.second_scorer:
        name, typed = arguments.second_scorer
        try:
            percent = float(typed.removesuffix("%"))
        except ValueError as error:
            raise InputError(f"--second-scorer: “{typed}” is no percentage. Give one such as 25.") from error
        settings = project.with_second_scorer(name, percent)
    by = arguments.reviewer or login_name()
    if arguments.blind:
        settings = replace(settings, blinding=settings.blinding.switched_on(by))
    elif arguments.unblind is not None:
        settings = replace(settings, blinding=settings.blinding.switched_off(by, arguments.unblind))
    return None if settings is project.settings else settings


def describe_blind(project: "Project", statuses: "Statuses", *, as_json: bool) -> str:
    rows = []
    for session, status in statuses.items():
        stage = "cannot be read" if isinstance(status, str) else status.stage
        rows.append((project.code_of(session) or "", "left out" if session.left_out else stage))
    if as_json:
        sessions = [
            {"session": code, "progress": stage, "finished": stage == "finished"} for code, stage in rows
        ]
        return json.dumps({"blind": True, "sessions": sessions}, indent=2)
    return f"The project is blind to treatment. {NO_LOCK}\n\n{as_table([('Session', 'Progress'), *rows])}"
