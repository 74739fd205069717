"""Making the session's review a consensus: what the scorers agree on is decided, and the rest is queued."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.event_types import SEIZURE
from ctreview.core.files import dated_name, replacing
from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.core.words import counted
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.editor import Editor, Span
from ctreview.review.audit.opinions import UNSURE_LANE, ScorerOpinion
from ctreview.review.model.actions import LogAction
from ctreview.review.model.edits import Draft, Stretch
from ctreview.review.model.marks import AGREED, SEEN, Mark, carrying_texts, proposed_marks
from ctreview.review.storage.own_reviews import adjudications, edit_count
from ctreview.review.storage.places import own_review
from ctreview.review.storage.settings import ALL, EXPERT
from ctreview.review.storage.store import write_review_file
from ctreview.review.storage.stored import StoredReview
from ctreview.review.storage.tables import Contents
from ctreview.scoring.events import overlaps_any

_FROM_SCORERS = "scorers"  # the source of an edge that is one scorer's, or the mean of theirs


class Adjudicated(NamedTuple):
    agreed: int
    disputed: int


def adjudicate(editor: Editor, opinions: Sequence[ScorerOpinion]) -> Adjudicated:
    """Decide, as one edit of the session's review, every case on which all agree, and reopen the others.

    When this is done again, the adjudicator's verdicts stay.
    """
    audit = editor.audit
    unsure = {each.name + UNSURE_LANE: each.marks.unsure for each in opinions if each.marks.unsure}
    details = {
        "scorers": " and ".join(each.name for each in opinions),
        "names": [each.name for each in opinions],
        "event_type": audit.event_type,
        "tolerance_s": audit.settings.tolerance_s,
        "lanes": [*(each.name for each in opinions if each.review), *unsure],
        "edit_counts": {each.name: edit_count(each.review) for each in opinions if each.review},
    }
    settings = audit.settings
    audit.change_settings(raters={each.name: each.marks.certain for each in opinions} | unsure)
    try:
        with editor.editing(LogAction.ADJUDICATE, **details) as draft:
            counts = _settle(audit, draft, opinions)
            draft.details.update(counts._asdict())
    except InputError:
        audit.change_settings(raters=settings.raters)
        raise
    audit.change_settings(arrangement=replace(settings.arrangement, kind=ALL, status="to do"))
    return counts


def ready_opinions(by_type: Mapping[str, Sequence[ScorerOpinion]]) -> dict[str, list[ScorerOpinion]]:
    """Return the opinions on each type that two people have scored. Refuse until all have finished."""
    of_people = {
        name: [each for each in opinions if each.name != EXPERT] for name, opinions in by_type.items()
    }
    ready = {name: opinions for name, opinions in of_people.items() if len(opinions) > 1}
    if not ready:
        raise InputError("Adjudication needs the answers of two people. Have a second scorer review it.")
    for opinion in (each for opinions in ready.values() for each in opinions):
        if opinion.undecided:
            raise InputError(
                f"{opinion.name} has {counted(opinion.undecided, 'case')} left to decide. Adjudicate when "
                "all have finished."
            )
    return ready


def take_answer(editor: Editor, position: int) -> None:
    """Decide the current case as one of the scorers did, and go on to the next."""
    audit = editor.audit
    case = editor.require_case()
    onset_s, offset_s = audit.cases.spans[case]
    answer = audit.answers[position].within(onset_s, offset_s)
    row = audit.selection.queue.row_of(case) or 0
    present = audit.verdicts.marks(case)
    with editor.editing(LogAction.TAKE_ANSWER, scorer=answer.name) as draft:
        if answer.certain or answer.unsure:
            rejected = draft.layers.rejected.overlapping(*to_us([onset_s, offset_s]))
            taken = [
                _as_answered(span, is_unsure, present, draft)
                for events, is_unsure in ((answer.certain, False), (answer.unsure, True))
                for span in events
            ]
            draft.adopt(taken, present + rejected)
        else:
            draft.decide("reject", [audit.verdicts.stretch(case, "reject")])
    editor.advance(row)


def _as_answered(span_s: Span, is_unsure: bool, present: Sequence[Mark], draft: Draft) -> Mark:
    """Return a mark with a scorer's edges. It keeps the origin, texts and stage of the one before."""
    (proposed,) = proposed_marks(Intervals([span_s[0]], [span_s[1]]), "rater", event_type=draft.event_type)
    there = (mark for mark in present if mark.onset_s < span_s[1] and span_s[0] < mark.offset_s)
    mark = _with_edges(next(there, proposed), proposed.onset_us, proposed.offset_us)
    signed = _signed(mark, draft, "singly")
    return signed._replace(status="unsure") if is_unsure else signed


def keep_as_own(review: StoredReview, opinions: Sequence[ScorerOpinion]) -> None:
    """Copy the session's review with its log to its scorer's own, if it is one of the opinions."""
    opinion = next((each for each in opinions if each.review and not each.review.settings.owner), None)
    if opinion is None or opinion.review is None:
        return
    if edit_count(opinion.review) != edit_count(review):
        raise InputError("The review has just been edited. Adjudicate again.")
    path = own_review(review.path, opinion.name)
    settings = replace(review.settings, owner=opinion.name).for_type(SEIZURE)
    contents = Contents(settings.to_json(), review.history.imported, review.history.entries)
    kept = dated_name(path) if os.path.lexists(path) else None
    write_review_file(path, contents, replacing(path, keep_as=kept))


def _settle(audit: Audit, draft: Draft, opinions: Sequence[ScorerOpinion]) -> Adjudicated:
    for each in opinions:
        if each.review:
            excluded = each.review.excluded
            for span in excluded.where(~excluded.lie_within(draft.layers.excluded.intervals)):
                draft.exclude(*span)
    spans = audit.cases.spans
    layers = draft.layers
    left_out = Intervals.union(layers.excluded.intervals, audit.signal.gaps)
    unscored = Intervals.union(*(each.unscored for each in opinions)).without(left_out)
    is_scored_by_all = ~overlaps_any(spans, unscored)
    is_repeated = bool(adjudications(audit.review.stored, audit.event_type))
    gone: dict[int, Mark] = {}
    new: list[Mark] = []
    refused: list[Stretch] = []
    agreed = 0
    disputed = 0
    for case in np.flatnonzero(~spans.lie_within(left_out)).tolist():
        span_us = spans.onsets_us[case], spans.offsets_us[case]
        present = layers.seizures.overlapping(*span_us) + layers.rejected.overlapping(*span_us)
        if is_repeated and any(mark.decided_how in ("singly", "page") for mark in present):
            continue
        gone.update((mark.id, mark) for mark in present)
        answers = [each.marks.overlapping(*span_us) for each in opinions]
        if not (is_scored_by_all[case] and _are_alike(answers, audit.settings.tolerance_s)):
            disputed += 1
            new += _drafts([marks for marks in answers if marks])
        elif answers[0]:
            agreed += 1
            new += [_agreed(marks, draft) for marks in zip(*answers, strict=True)]
        elif present or all(each.is_sought for each in opinions):
            agreed += 1
            refused.append(_refusal(audit, case))
    draft.adopt(new, list(gone.values()))
    draft.decide("reject", refused, AGREED)
    return Adjudicated(agreed, disputed)


def _are_alike(answers: Sequence[Sequence[Mark]], tolerance_s: float) -> bool:
    """Return whether all have the same events, with edges within the tolerance and no other stage."""
    if len({len(marks) for marks in answers}) > 1:
        return False
    for marks in zip(*answers, strict=True):
        spread_us = np.ptp([(mark.onset_us, mark.offset_us) for mark in marks], axis=0).max()
        if spread_us > round(tolerance_s * US_PER_S) or len({mark.racine for mark in marks} - {None}) > 1:
            return False
    return True


def _mean(marks: Sequence[Mark]) -> Mark:
    """Return the first mark with the mean of all their edges, and all their labels and notes."""
    onset_us = sum(mark.onset_us for mark in marks) // len(marks)
    offset_us = sum(mark.offset_us for mark in marks) // len(marks)
    return _with_edges(carrying_texts(marks[0], marks[1:]), onset_us, offset_us)


def _with_edges(mark: Mark, onset_us: int, offset_us: int) -> Mark:
    return mark._replace(
        onset_us=onset_us,
        offset_us=offset_us,
        onset_source=mark.onset_source if onset_us == mark.onset_us else _FROM_SCORERS,
        offset_source=mark.offset_source if offset_us == mark.offset_us else _FROM_SCORERS,
        edges_confirmed=True,
    )


def _signed(mark: Mark, draft: Draft, how: str) -> Mark:
    reviewer, at, conditions = draft.signature
    return mark._replace(
        status=mark.confirmed_status,
        reviewer=reviewer,
        reviewed_at=at,
        conditions=conditions,
        decided_how=how,
    )


def _agreed(marks: Sequence[Mark], draft: Draft) -> Mark:
    """Return the event that all have. If none of them looked at it, it stays on record as unseen."""
    was_seen = any(mark.decided_how in ("", *SEEN) for mark in marks)
    return _signed(_mean(marks), draft, AGREED if was_seen else marks[0].decided_how)


def _drafts(answers: Sequence[Sequence[Mark]]) -> list[Mark]:
    """Return what accepting a disputed case would keep: the mean, or the fewest events if they differ."""
    if not answers:
        return []
    fewest = min(map(len, answers))
    alike = [marks for marks in answers if len(marks) == fewest]
    return [
        _mean(marks)._replace(
            status="unreviewed",
            reviewer="",
            reviewed_at="",
            conditions=None,
            decided_how="",
        )
        for marks in zip(*alike, strict=True)
    ]


def _refusal(audit: Audit, case: int) -> Stretch:
    cases = audit.cases
    onset_s, offset_s = cases.spans[case]
    for members, source in ((cases.expert, "expert"), (cases.algorithm, "algorithm")):
        if members.counts[case]:
            return Stretch(onset_s, offset_s, members.of(case), source)
    return Stretch(onset_s, offset_s, Intervals([onset_s], [offset_s]), "rhythm")
