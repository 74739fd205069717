"""Which reviews an undo or a redo across sessions applies to. It is read from their logs alone."""

from collections.abc import Sequence
from datetime import datetime

from ctreview.review.audit.audit import Audit
from ctreview.review.model.history import Entry

_NS_PER_S = 10**9


def sessions_to_step(audits: Sequence[Audit], step: str) -> list[int]:
    """Return the sessions whose next "undo" or "redo" is of the latest step, such as one page."""
    histories = dict(enumerate(audit.review.history for audit in audits))
    done = {session: _time_ns(each.undoable[-2:]) for session, each in histories.items() if each.undoable}
    if step == "undo":
        times_ns = done
        edits = {session: histories[session].undoable[-1] for session in done}
    else:
        edits = {session: each.redoable[-1] for session, each in histories.items() if each.redoable}
        undone = {session: _time_ns([*histories[session].undoable[-1:], edits[session]]) for session in edits}
        # As in one review, a later edit ends the redoing of what was undone before it.
        latest_ns = max(done.values(), default=0)
        times_ns = {session: -time_ns for session, time_ns in undone.items() if time_ns >= latest_ns}
    if not times_ns:
        return []
    chosen = max(times_ns, key=times_ns.__getitem__)
    batch = edits[chosen].details.get("batch")
    return (
        [chosen] if batch is None else [each for each in edits if edits[each].details.get("batch") == batch]
    )


def _time_ns(edits: Sequence[Entry]) -> int:
    """Return when the last of a review's edits was made. A script's is timed only to the second."""
    latest_ns = 0
    for edit in edits:
        exact_ns = edit.details.get("batch") or edit.details.get("at_ns")
        latest_ns = exact_ns or max(
            int(datetime.fromisoformat(edit.at).timestamp()) * _NS_PER_S, latest_ns + 1
        )
    return latest_ns
