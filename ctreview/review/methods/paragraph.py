"""Putting the paragraph together. One review's is the case of one session."""

from collections.abc import Iterator, Mapping

from ctreview.core.event_types import counted_events, worded_for
from ctreview.core.states import MANUAL, PROPOSED
from ctreview.core.timetext import format_duration
from ctreview.core.version import __version__
from ctreview.core.words import counted
from ctreview.review.methods import blinding, checking, deciding, sampling
from ctreview.review.methods.accounts import Accounts, SessionAccount
from ctreview.review.outcome import Outcome
from ctreview.review.spot_check.listings import Listing
from ctreview.review.spot_check.standing import CheckStanding
from ctreview.review.storage.stored import StoredReview

# In the paragraph's order. Each yields its sentences from the accounts of one type of event.
_SUBJECTS = (
    deciding.lists,
    deciding.detectors,
    deciding.second_opinion,
    deciding.decisions,
    deciding.edges,
    blinding.blinding,
    sampling.samples,
    checking.searches,
)


def methods_paragraph(review: StoredReview, outcomes: Mapping[str, Outcome]) -> str:
    """Return the paragraph for one review, with a part for each type of event."""
    sentences: list[str] = []
    for outcome in outcomes.values():
        account = SessionAccount.of(review, outcome)
        channel = f", channel {review.channel}" if review.channel else ""
        material = (
            f"{review.recording_name or 'the recording'} ({format_duration(account.duration_s)}{channel})"
        )
        listing = Listing.of_whole(outcome.events, outcome.unscored, outcome.duration_s)
        standing = CheckStanding.of(review.settings.spot_checks, outcome.event_type, [listing])
        sentences += [counted_in(material, outcome.event_type), *about_type([account], standing)]
    return " ".join([*sentences, *states([review])])


def counted_in(material: str, event_type: str) -> str:
    return f"{worded_for(event_type, 'Seizures')} in {material} were counted with ctreview {__version__}."


def about_type(accounts: Accounts, standing: CheckStanding) -> Iterator[str]:
    """Yield the sentences on how one type of event was reviewed and checked."""
    yield from dict.fromkeys(account.search_note for account in accounts if account.search_note)
    if any(account.whole_review for account in accounts):
        for subject in _SUBJECTS:
            yield from subject(accounts)
    yield from _final_list(accounts)
    yield from _unscored_time(accounts)
    yield from checking.spot_check(standing)


def states(reviews: list[StoredReview]) -> Iterator[str]:
    marks = [mark for review in reviews for mark in review.history.tracks.states]
    if proposed_s := sum(mark.offset_s - mark.onset_s for mark in marks if mark.source == PROPOSED):
        yield f"For {format_duration(proposed_s)}, the state of vigilance is as ctreview proposed it."
    if manual_s := sum(mark.offset_s - mark.onset_s for mark in marks if mark.source == MANUAL):
        yield f"The reviewer set the state of vigilance for {format_duration(manual_s)}."


def _final_list(accounts: Accounts) -> Iterator[str]:
    event_type = accounts[0].event_type
    events = counted_events(sum(len(account.events) for account in accounts), event_type)
    unsure = sum(mark.status == "unsure" for account in accounts for mark in account.kept)
    also = f" and {counted(unsure, 'unsure interval')}" if unsure else ""
    scored_s = sum(account.scored_s for account in accounts)
    yield f"The final list holds {events}{also}, in {format_duration(scored_s)} of scored time."
    verdicts = [verdict for account in accounts for verdict in account.verdicts]
    if unreviewed := sum(verdict.status == "unreviewed" for verdict in verdicts):
        yield f"Of these, {unreviewed:,} had not been reviewed."
    if staged := sum(verdict.racine is not None for verdict in verdicts):
        yield f"{counted_events(staged, event_type)} had a Racine stage."
    if undecided := sum(account.undecided for account in accounts if account.whole_review):
        yield f"The review is unfinished: {counted(undecided, 'case')} had not been decided."


def _unscored_time(accounts: Accounts) -> Iterator[str]:
    if unscored_s := sum(account.unscored.total_s for account in accounts):
        yield (
            f"{format_duration(unscored_s)} were not scored, being missing, excluded, unsure, or covered by "
            "neither a list nor the review."
        )
    if left_out := sum(account.left_out for account in accounts):
        yield f"Left out with unscored time: {counted_events(left_out, accounts[0].event_type)}."
