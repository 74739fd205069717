"""The sentences on where the candidates came from, and on who decided them and how."""

import json
import re
from collections import Counter
from collections.abc import Iterator

from ctreview.core.errors import InputError
from ctreview.core.event_types import SEIZURE, counted_events, event_type_named
from ctreview.core.words import counted
from ctreview.detection.detectors import parameters_from_json
from ctreview.review.methods.accounts import Accounts, SessionAccount, decided_marks, reviews_in
from ctreview.review.model.marks import DECIDED_HOW, FROM_SPIKES, PROGRAM_SOURCES, Conditions, Mark

_WAYS = {
    "singly": "one at a time",
    "page": "on pages of small traces",
    "matches": "unseen, because the annotation and the detection agreed",
    "sample": "unseen, on the strength of a random sample",
    "dismissed": "unseen, by dismissing the suggestions of the second opinion",
    "agreed": "in one step, because two scorers had decided them alike",
}
_OUTCOMES = {
    "accepted": "accepted as annotated",
    "edited": "kept with other edges",
    "retyped": "that had been annotated as another type",
    "detected": "accepted from the detections",
    "scored": "taken from a scorer's events",
    "added": "added by hand",
    "unsure": "left unsure",
    "rejected": "rejected",
}
_LEADING_NAME = re.compile(r"^[\w -]+ (detector|procedure), ")
_MOST_SETS_NAMED = 3  # for one detector; calibration gives each session a set of its own


def lists(accounts: Accounts) -> Iterator[str]:
    reviews = reviews_in(accounts)
    for is_detectors, whose in (
        (False, "that had been annotated"),
        (True, "that ctreview had detected earlier"),
    ):
        if count := sum(len(each.expert) for each in reviews if each.expert_is_detector == is_detectors):
            yield f"The review began from {counted_events(count, accounts[0].event_type)} {whose}."


def detectors(accounts: Accounts) -> Iterator[str]:
    """Name the detectors and parameters under which the decisions were made, whichever are in use now."""
    marks = decided_marks(accounts)
    by_citation: dict[str, Counter[str]] = {}
    for conditions, count in Counter(mark.conditions for mark in marks).items():
        if conditions and conditions.parameters:
            by_citation.setdefault(_citation(conditions), Counter())[_values(conditions)] += count
    for citation, sets in by_citation.items():
        total = sets.total()
        subject = "Candidates" if total == len(marks) else f"For {counted(total, 'decision')}, candidates"
        if len(sets) == 1:
            yield f"{subject} came from {citation} ({next(iter(sets))})."
            continue
        named = sets.most_common(_MOST_SETS_NAMED if len(sets) <= _MOST_SETS_NAMED else 1)
        parts = " and ".join(f"{count:,} were made under ({words})" for words, count in named)
        others = (
            f", and the rest under {len(sets) - 1:,} other sets of parameters, which the audit trail lists"
        )
        yield (
            f"{subject} came from {citation}. Of those decisions, "
            f"{parts}{others if len(named) < len(sets) else ''}."
        )
    unrecorded = len(marks) - sum(sets.total() for sets in by_citation.values())
    if by_citation and unrecorded:
        yield f"No detector is on record for {counted(unrecorded, 'decision')}."


def second_opinion(accounts: Accounts) -> Iterator[str]:
    if count := sum(mark.source == PROGRAM_SOURCES[1] for mark in _certain_marks(accounts)):
        further = counted(count, f"further {event_type_named(accounts[0].event_type).noun}")
        yield (
            f"ctreview's {opinion_name(accounts[0].event_type)}, as a second opinion, contributed {further}."
        )


def opinion_name(event_type: str) -> str:
    return (
        "rhythm detector" if event_type == SEIZURE else f"detector of {event_type_named(event_type).plural}"
    )


def decisions(accounts: Accounts) -> Iterator[str]:
    marks = decided_marks(accounts)
    if not marks:
        yield "No interval has been decided."
        return
    for reviewer, count in Counter(mark.reviewer for mark in marks).most_common():
        ways = Counter(mark.decided_how for mark in marks if mark.reviewer == reviewer)
        shares = {how: f"{ways[how]:,}" if ways[how] < count else "all" for how in DECIDED_HOW if ways[how]}
        parts = "; ".join(f"{share} {_WAYS[how]}" for how, share in shares.items())
        yield f"{reviewer} decided {counted(count, 'interval')}: {parts}."
    statuses = Counter(
        _outcome_of(decision.mark, account) for account in accounts for decision in account.decisions
    )
    outcomes = (f"{statuses[status]:,} {words}" for status, words in _OUTCOMES.items() if statuses[status])
    yield f"The outcome: {', '.join(outcomes)}."


def edges(accounts: Accounts) -> Iterator[str]:
    """Say how many edges the program placed, and how many a person did. A point has none to speak of."""
    event_type = accounts[0].event_type
    if event_type_named(event_type).is_point:
        return
    sources = Counter(source for mark in _certain_marks(accounts) for source in mark.edge_sources)
    placed = sources[FROM_SPIKES]
    how = " from the train of spikes, whatever its amplitude"
    if event_type != SEIZURE:
        placed += sum(sources[source] for source in PROGRAM_SOURCES)
        how = ""
    share = "all" if placed == sources.total() else f"{placed:,}"
    parts = [f"ctreview placed {share}{how}"] if placed else []
    if by_hand := sources["manual"]:
        parts.append(f"{by_hand:,} {'was' if by_hand == 1 else 'were'} set by hand in the review")
    if parts:
        yield f"Of the {sources.total():,} onsets and offsets, {', and '.join(parts)}."


def _certain_marks(accounts: Accounts) -> Iterator[Mark]:
    return (mark for account in accounts for mark in account.kept if mark.status != "unsure")


def _outcome_of(mark: Mark, account: SessionAccount) -> str:
    """Return a key of `_OUTCOMES`. The status "added" is for whatever the list lacked, whoever found it."""
    if mark.id in account.retyped_ids:
        return "retyped"
    if mark.status == "added" and mark.source in PROGRAM_SOURCES:
        return "detected"
    if mark.status == "added" and mark.source == "rater":
        return "scored"
    return mark.status


def _values(conditions: Conditions) -> str:
    """Return the parameters in words, without the detector's name, which the citation gives."""
    return _LEADING_NAME.sub("", conditions.parameters)


def _citation(conditions: Conditions) -> str:
    try:
        return parameters_from_json(json.loads(conditions.parameters_json)).citation
    except (InputError, ValueError):  # an old format did not record it, or its detector is absent
        return f"the detector “{conditions.method}”" if conditions.method else "a detector"
