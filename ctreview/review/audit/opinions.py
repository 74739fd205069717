"""What each person says of a session, and over which time."""

from collections.abc import Sequence
from typing import NamedTuple

from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.review.model.actions import LogAction
from ctreview.review.model.marks import proposed_marks
from ctreview.review.model.tracks import Layer
from ctreview.review.outcome import Outcome, absent_from, uncovered_by_lists
from ctreview.review.storage.independence import holds_later_edits
from ctreview.review.storage.own_reviews import adjudications, scorer_name
from ctreview.review.storage.settings import EXPERT
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.agreement import Agreement, agreement
from ctreview.scoring.events import overlaps_any

UNSURE_LANE = ", unsure"  # after a scorer's name


class Answers(NamedTuple):
    """One scorer's events, as the adjudicator sees them."""

    name: str
    certain: Intervals
    unsure: Intervals

    def within(self, onset_s: float, offset_s: float) -> "Answers":
        span = Intervals([onset_s], [offset_s])
        certain = self.certain.where(overlaps_any(self.certain, span))
        return Answers(self.name, certain, self.unsure.where(overlaps_any(self.unsure, span)))


class ScorerOpinion(NamedTuple):
    """One person's answers on one type of event."""

    name: str
    marks: Layer  # the events, with the unsure ones
    unscored: Intervals  # with the cases that are undecided or unsure
    undecided: int = 0
    review: StoredReview | None = None  # None for a rater's list
    is_sought: bool = True  # False if its events were only come upon among those of another type

    @classmethod
    def of_outcome(cls, name: str, outcome: Outcome, review: StoredReview) -> "ScorerOpinion":
        """Return a review's opinion. A listed event that nobody has looked at is no part of it."""
        layers = outcome.layers
        unreviewed = layers.seizures.intervals.without(layers.seizures.decided)
        unscored = Intervals.union(outcome.unscored, unreviewed)
        if outcome.find_open_cases:  # a case that only waits for a look at its edges has its answer
            spans = outcome.find_open_cases().spans
            unscored = Intervals.union(unscored, spans.where(~overlaps_any(spans, layers.decided)))
        return cls(name, layers.seizures, unscored, outcome.undecided, review, not outcome.found_with)

    @classmethod
    def of_list(cls, name: str, events: Intervals, unscored: Intervals, event_type: str) -> "ScorerOpinion":
        return cls(name, Layer(proposed_marks(events, "rater", event_type=event_type)), unscored)


def opinions_in(review: StoredReview, outcome: Outcome, signal: Signal) -> list[ScorerOpinion]:
    """Return the opinions in one review: the reviewer's, once there is a decision, and its raters'.

    A consensus has its scorers', unless it has taken in edits that were not made independently.
    """
    if answers := answers_in(review):
        if holds_later_edits(review):
            return []
        absent = Intervals.union(signal.gaps, review.excluded)
        return [
            ScorerOpinion.of_list(
                each.name, each.certain, Intervals.union(absent, each.unsure), review.event_type
            )
            for each in answers
        ]
    raters = rater_opinions(review, signal)
    if not outcome.layers.decided:
        return raters
    name = scorer_name(review)
    raters = [each._replace(name=f"{name} (list)") if each.name == name else each for each in raters]
    return [*raters, ScorerOpinion.of_outcome(name, outcome, review)]


def rater_opinions(review: StoredReview, signal: Signal) -> list[ScorerOpinion]:
    """Return the opinions of a review's raters. Beside them, the list that it began from is one too."""
    absent = Intervals.union(signal.gaps, review.excluded)
    lanes = scorers_lanes(review)
    opinions = [
        ScorerOpinion.of_list(name, events, absent, review.event_type)
        for name, events in review.settings.raters.items()
        if name not in lanes
    ]
    if opinions and review.expert and not review.expert_is_detector:
        unlisted = uncovered_by_lists(review, signal.duration_s, absent)
        unscored = Intervals.union(absent, unlisted)
        opinions.insert(0, ScorerOpinion.of_list(EXPERT, review.expert, unscored, review.event_type))
    return opinions


def agreement_of(opinions: Sequence[ScorerOpinion], signal: Signal) -> list[Agreement]:
    """Compare each pair that has scored any time in common."""
    absent = absent_from(signal)
    pairs = agreement(
        {each.name: each.marks.certain for each in opinions},
        signal.duration_s,
        {each.name: Intervals.union(each.unscored, absent) for each in opinions},
    )
    return [pair for pair in pairs if pair.scored_us]


def scorers_lanes(review: StoredReview) -> set[str]:
    """Return the raters' lanes that an adjudication has filled with the answers in people's own reviews."""
    steps = [entry for entry in review.history.entries if entry.action is LogAction.ADJUDICATE]
    return {name for entry in steps for name in entry.details["lanes"]}


def answers_in(review: StoredReview) -> list[Answers]:
    """Return what each scorer said, if the review is a consensus on its type of event."""
    raters = review.settings.raters
    steps = adjudications(review, review.event_type) if raters else []
    names = steps[-1].details["names"] if steps else []
    return [
        Answers(name, raters[name], raters.get(name + UNSURE_LANE, NO_INTERVALS))
        for name in names
        if name in raters
    ]
