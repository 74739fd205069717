"""A review's states of vigilance, and the edits that set them. They lie over the recording's hypnogram."""

from ctreview.core.intervals import Intervals
from ctreview.core.states import MANUAL, PROPOSED, overlay, without
from ctreview.review.audit.editor import Editor
from ctreview.review.model.actions import LogAction
from ctreview.review.model.edits import Draft
from ctreview.review.model.marks import Mark
from ctreview.review.model.tracks import Tracks


def current_states(tracks: Tracks | None, listed: Intervals) -> Intervals:
    """Return the review's states, and the listed ones wherever it has none. A proposal yields to the list."""
    marks = tracks.states.marks if tracks else []
    proposed = _as_hypnogram([mark for mark in marks if mark.source == PROPOSED])
    others = _as_hypnogram([mark for mark in marks if mark.source != PROPOSED])
    return overlay(overlay(proposed, listed), others)


def set_state(editor: Editor, onset_s: float, offset_s: float, state: str) -> None:
    """Give a stretch one state, or `NO_STATE`, on the reviewer's word."""
    offset_s = min(offset_s, editor.audit.signal.duration_s)
    bout = Intervals([max(onset_s, 0)], [offset_s], labels=[state], notes=[MANUAL])
    with editor.editing(LogAction.SET_STATE, state=state or "none") as draft:
        _put(draft, bout)


def import_states(editor: Editor, hypnogram: Intervals, list_name: str) -> None:
    """Take in a hypnogram, in place of whatever states its time had."""
    with editor.editing(LogAction.IMPORT_STATES, list_name=list_name) as draft:
        _put(draft, hypnogram)


def take_proposal(editor: Editor, proposal: Intervals, channels: str) -> None:
    """Replace the proposed states, but none that were imported or set by hand."""
    sources = [PROPOSED] * len(proposal)
    bouts = Intervals(proposal.onsets_s, proposal.offsets_s, labels=proposal.labels, notes=sources)
    with editor.editing(LogAction.PROPOSE_STATES, channels=channels) as draft:
        draft.adopt([], gone=[mark for mark in draft.tracks.states if mark.source == PROPOSED])
        _put(draft, without(bouts, draft.tracks.states.intervals))


def _put(draft: Draft, bouts: Intervals) -> None:
    """Add the bouts as marks. What is left of the marks beneath them keeps its source and its reviewer."""
    layer = draft.tracks.states
    beneath = {mark.id: mark for span in _spans_us(bouts) for mark in layer.overlapping(*span)}
    new = [
        Mark(
            0,
            *span,
            "state",
            source,
            state,
            reviewer=draft.signature.reviewer,
            reviewed_at=draft.signature.at,
        )
        for span, state, source in zip(_spans_us(bouts), bouts.labels, bouts.notes, strict=True)
    ]
    for mark in beneath.values():
        covering = bouts.overlapping(mark.onset_s, mark.offset_s)
        onsets_us = [mark.onset_us, *bouts.offsets_us[covering].tolist()]
        offsets_us = [*bouts.onsets_us[covering].tolist(), mark.offset_us]
        new += [
            mark._replace(onset_us=onset_us, offset_us=offset_us)
            for onset_us, offset_us in zip(onsets_us, offsets_us, strict=True)
            if onset_us < offset_us
        ]
    draft.adopt(new, gone=list(beneath.values()))


def _spans_us(bouts: Intervals) -> list[tuple[int, int]]:
    return list(zip(bouts.onsets_us.tolist(), bouts.offsets_us.tolist(), strict=True))


def _as_hypnogram(marks: list[Mark]) -> Intervals:
    return Intervals(
        [mark.onset_s for mark in marks],
        [mark.offset_s for mark in marks],
        labels=[mark.label for mark in marks],
        notes=[mark.source for mark in marks],
    )
