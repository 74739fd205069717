"""Reading what formats 1 and 2 stored. Their rows stay in the file, and are completed at each reading."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ctreview.review.model.actions import LogAction
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Mark

# The log held sentences. These are the ones that something depends on.
_SENTENCES = {
    LogAction.NOTE: re.compile("note$"),
    LogAction.LABEL: re.compile("label$"),
    LogAction.ACCEPT_MATCHES: re.compile("accept matches$"),
    LogAction.DISMISS_SUGGESTIONS: re.compile("dismiss the suggestions$"),
    LogAction.TAKE_IN_REVIEWS: re.compile("take in the decisions of"),
    LogAction.EXCLUDE_LIST: re.compile("exclude the spans in (?P<list_name>.*)", re.DOTALL),
    LogAction.DRAW_SAMPLE: re.compile(r"draw sample (?P<number>\d+)"),
    LogAction.SETTLE_BY_SAMPLE: re.compile(r"(?P<verdict>\w+) by sample (?P<number>\d+)"),
    LogAction.DRAW_SEARCH: re.compile(r"draw search (?P<number>\d+)"),
}
_FORMER_ORDERS = {"suspicion": "doubt", "amplitude_mv": "amplitude", "rhythm": "strength"}


def action_of(sentence: str) -> tuple[LogAction, dict[str, Any]]:
    """Return the action and the details that a sentence of the log stood for."""
    for action, pattern in _SENTENCES.items():
        if match := pattern.match(sentence):
            found = {
                name: int(text) if name == "number" else text for name, text in match.groupdict().items()
            }
            return action, found | {"sentence": sentence}
    return LogAction.OTHER, {"sentence": sentence}


def completed_entries(entries: Sequence[Entry]) -> list[Entry]:
    """Give each decided mark how and under what it was decided, which the edit that made it shows."""
    current: dict[int, Mark] = {}
    undoable: list[Entry] = []
    redoable: list[Entry] = []
    completed = []
    for entry in entries:
        if entry.step == "undo":
            redoable.append(undoable.pop())
            entry = entry._replace(before=redoable[-1].after, after=redoable[-1].before)
        elif entry.step == "redo":
            undoable.append(redoable.pop())
            entry = entry._replace(before=undoable[-1].before, after=undoable[-1].after)
        elif entry.step == "do":
            entry = entry._replace(
                before=tuple(_with_decision_of(current.get(mark.id, mark), mark) for mark in entry.before),
                after=tuple(_completed(mark, entry, current) for mark in entry.after),
            )
            undoable.append(entry)
        if entry.step != "event":
            current.update((mark.id, mark) for mark in entry.after)
        completed.append(entry)
    return completed


def completed_settings(stored: Mapping[str, Any], entries: Sequence[Entry]) -> dict[str, Any]:
    """Return the settings under today's names. Each sample and search was a setting of its own."""
    settings = dict(stored)
    for name, kind, drawing in (
        ("samples", "sample", LogAction.DRAW_SAMPLE),
        ("searches", "search", LogAction.DRAW_SEARCH),
    ):
        # One from before the review began again from other annotations is not in its log.
        numbers = [entry.details["number"] for entry in entries if entry.action is drawing]
        if numbers and name not in settings:
            settings[name] = {str(number): stored[f"{kind} {number}"] for number in numbers}
    settings.setdefault("progress", stored.get("glance"))
    if (order := settings.get("arrangement", {}).get("order")) in _FORMER_ORDERS:
        settings["arrangement"] = settings["arrangement"] | {"order": _FORMER_ORDERS[order]}
    return settings


def _completed(mark: Mark, edit: Entry, current: Mapping[int, Mark]) -> Mark:
    if mark.status in ("unreviewed", "excluded", "noted") or edit.action is LogAction.TAKE_IN_REVIEWS:
        return mark
    if edit.action in (LogAction.NOTE, LogAction.LABEL):
        return _with_decision_of(current.get(mark.id, mark), mark)
    how = "matches" if edit.action is LogAction.ACCEPT_MATCHES else "singly"
    return mark._replace(decided_how=mark.decided_how or how, conditions=edit.conditions)


def _with_decision_of(decided: Mark, mark: Mark) -> Mark:
    return mark._replace(decided_how=decided.decided_how, conditions=decided.conditions)
