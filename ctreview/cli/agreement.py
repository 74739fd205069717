"""The command `agreement`."""

import argparse
import json
from pathlib import Path
from typing import Any

from ctreview.cli.terminal import as_table
from ctreview.core.errors import InputError
from ctreview.core.event_types import SEIZURE
from ctreview.formats.recordings import is_recording
from ctreview.project.agreement import (
    NO_PAIRS,
    SessionAgreement,
    describe_later_edits,
    describe_scored_twice,
    pooled_by_type,
    project_agreement,
    session_agreement,
)
from ctreview.project.agreement_words import AGREEMENT_COLUMNS, AGREEMENT_NOTE
from ctreview.project.project import open_project
from ctreview.review.opening.request import Request
from ctreview.review.storage.places import is_review
from ctreview.scoring.agreement import Agreement
from ctreview.sources.pairing import recordings_in


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("agreement", description="Show how well the scorers agree.")
    parser.add_argument("path", type=Path, metavar="RECORDING | FOLDER")
    parser.add_argument("--channel", metavar="NAME", help="whose reviews, if it holds several animals")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run_agreement)


def run_agreement(arguments: argparse.Namespace) -> str:
    sessions = _sessions(arguments.path, arguments.channel)
    pairs = pooled_by_type(sessions)
    if arguments.json:
        described = {
            "pairs": _described(pairs),
            "later_edits": sum(each.later_edits for each in sessions),
            "sessions": [
                {"session": each.name, "consensus": each.has_consensus, "pairs": _described(each.pairs)}
                for each in sessions
            ],
        }
        return json.dumps(described, indent=2, ensure_ascii=False)
    if not sessions:
        return NO_PAIRS
    parts = []
    for event_type, of_type in pairs.items():
        rows = [[text(pair) for text in AGREEMENT_COLUMNS.values()] for pair in of_type]
        heading = "" if list(pairs) == [SEIZURE] else f"{event_type}\n"
        parts.append(heading + as_table([list(AGREEMENT_COLUMNS), *rows]))
    parts.append(describe_scored_twice(sessions))
    return "\n\n".join([*parts, *describe_later_edits(sessions), AGREEMENT_NOTE])


def _sessions(path: Path, channel: str | None) -> list[SessionAgreement]:
    if path.is_dir() and (recordings_in(path) or not is_recording(path)):
        return project_agreement(open_project(path, channel=channel))
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder. Check the name.")
    if is_review(path):
        raise InputError(f"{path}: a review is one person's. Name its recording, to compare all of them.")
    session = session_agreement(path.name, Request(path, {"channel": channel} if channel else {}))
    return [session] if session.is_scored_twice else []


def _described(pairs: dict[str, list[Agreement]]) -> list[dict[str, Any]]:
    return [_described_pair(pair, event_type) for event_type, each in pairs.items() for pair in each]


def _described_pair(pair: Agreement, event_type: str) -> dict[str, Any]:
    distances_s = pair.edge_distances_s or (None, None)
    biases_s = pair.edge_biases_s or (None, None)
    return {
        "first": pair.first,
        "second": pair.second,
        "kappa": pair.kappa,
        "f1": pair.event_f1,
        "event_type": event_type,
        "sessions": pair.sessions,
        "scored_s": pair.scored_s,
        "first_events": pair.first_events,
        "second_events": pair.second_events,
        "shared_events": len(pair.edge_differences_s),
        "median_onset_distance_s": distances_s[0],
        "median_offset_distance_s": distances_s[1],
        "mean_onset_difference_s": biases_s[0],
        "mean_offset_difference_s": biases_s[1],
    }
