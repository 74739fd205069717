"""The paragraph for a paper's methods section, written from the record of a review."""

from collections import Counter
from collections.abc import Mapping

from ctreview.core.event_types import SEIZURE, counted_events, event_type_named, worded_for
from ctreview.core.states import MANUAL, PROPOSED
from ctreview.core.timetext import format_duration
from ctreview.core.version import __version__
from ctreview.core.words import counted
from ctreview.review.model.marks import DECIDED_HOW, FROM_SPIKES, PROGRAM_SOURCES, Mark
from ctreview.review.model.samples import GROUP_OF, standing_samples
from ctreview.review.opening.outcomes import stored_parameters
from ctreview.review.outcome import Outcome
from ctreview.review.storage.stored import StoredReview

_WAYS = {
    "singly": "one at a time",
    "page": "on pages of small traces",
    "matches": "unseen, because the annotation and the detection agreed",
    "sample": "unseen, on the strength of a random sample",
    "dismissed": "unseen, by dismissing the suggestions of the rhythm detector",
}
_OUTCOMES = {
    "accepted": "accepted as annotated",
    "edited": "kept with other edges",
    "added": "added",
    "unsure": "left unsure",
    "rejected": "rejected",
}


def methods_paragraph(review: StoredReview, outcomes: Mapping[str, Outcome]) -> str:
    """Return the paragraph, with a part for each type of event."""
    parts = []
    for event_type, outcome in outcomes.items():
        has_own_track = event_type in review.sought_types or review.of_type(event_type).layers.seizures
        own_type = event_type if has_own_track else SEIZURE
        if outcome.found_with:
            parts += [outcome.describe_search(), *_stages(outcome), _outcome(outcome)]
        else:
            parts.append(_part(review.of_type(own_type), outcome, is_first=not parts))
    return " ".join(parts)


def _stages(outcome: Outcome) -> list[str]:
    staged = sum(mark.racine is not None for mark in outcome.marks)
    return [f"{counted_events(staged, outcome.event_type)} had a Racine stage."] if staged else []


def _part(review: StoredReview, outcome: Outcome, is_first: bool) -> str:
    layers = outcome.layers
    decided = [mark for mark in (*layers.seizures, *layers.rejected) if mark.decided_how]
    sentences = [
        *_material(review, outcome),
        *_decisions(decided),
        _edges(layers.seizures.marks),
        _blinding(decided),
        *_samples(review),
        *_searches(review),
        _states(review) if is_first else "",
        *_stages(outcome),
        _outcome(outcome),
    ]
    return " ".join(filter(None, sentences))


def _material(review: StoredReview, outcome: Outcome) -> list[str]:
    channel = f", channel {review.channel}" if review.channel else ""
    length = format_duration(outcome.duration_s)
    events = worded_for(outcome.event_type, "Seizures")
    sentences = [
        f"{events} in {review.recording_name or 'the recording'} ({length}{channel}) were reviewed with "
        f"ctreview {__version__}."
    ]
    if review.expert:
        whose = (
            "that ctreview had detected earlier" if review.expert_is_detector else "that had been annotated"
        )
        sentences.append(
            f"The review began from {counted_events(len(review.expert), review.event_type)} {whose}."
        )
    if parameters := stored_parameters(review):
        sentences.append(f"Candidates came from {parameters.citation} ({parameters.describe()}).")
        used = {
            entry.conditions.parameters
            for entry in review.history.undoable
            if any(mark.event_type == review.event_type for mark in (entry.before + entry.after)[:1])
        } - {""}
        if others := len(used - {parameters.describe()}):
            sentences.append(
                f"Some decisions were made under {counted(others, 'other set')} of parameters, which the "
                "audit trail lists."
            )
    if suggested := sum(mark.source == PROGRAM_SOURCES[1] for mark in review.layers.seizures):
        noun = event_type_named(review.event_type).noun
        detector = "rhythm detector" if review.event_type == SEIZURE else f"detector of {noun}s"
        sentences.append(
            f"ctreview's {detector}, as a second opinion, contributed "
            f"{counted(suggested, f'further {noun}')}."
        )
    if outcome.excluded:
        sentences.append(f"{format_duration(outcome.excluded.total_s)} were excluded.")
    if outcome.uncovered:
        sentences.append(f"{format_duration(outcome.uncovered.total_s)} were not scored.")
    return sentences


def _decisions(decided: list[Mark]) -> list[str]:
    if not decided:
        return ["No interval has been decided."]
    sentences, statuses = [], Counter(mark.status for mark in decided)
    for reviewer, count in Counter(mark.reviewer for mark in decided).most_common():
        ways = Counter(mark.decided_how for mark in decided if mark.reviewer == reviewer)
        shares = {how: f"{ways[how]:,}" if ways[how] < count else "all" for how in DECIDED_HOW if ways[how]}
        parts = "; ".join(f"{share} {_WAYS[how]}" for how, share in shares.items())
        sentences.append(f"{reviewer} decided {counted(count, 'interval')}: {parts}.")
    outcomes = ", ".join(
        f"{statuses[status]:,} {words}" for status, words in _OUTCOMES.items() if statuses[status]
    )
    return [*sentences, f"The outcome: {outcomes}."]


def _states(review: StoredReview) -> str:
    marks = review.history.tracks.states
    proposed_s = sum(mark.offset_s - mark.onset_s for mark in marks if mark.source == PROPOSED)
    manual_s = sum(mark.offset_s - mark.onset_s for mark in marks if mark.source == MANUAL)
    sentences = []
    if proposed_s:
        sentences.append(
            f"For {format_duration(proposed_s)}, the state of vigilance is as ctreview proposed it."
        )
    if manual_s:
        sentences.append(f"The reviewer set the state of vigilance for {format_duration(manual_s)}.")
    return " ".join(sentences)


def _edges(marks: list[Mark]) -> str:
    placed = sum(mark.edge_sources.count(FROM_SPIKES) for mark in marks)
    if not placed:
        return ""
    how = "from the train of spikes, whatever its amplitude"
    if marks[0].event_type != SEIZURE:
        how = "by its second opinion"
    return f"Of the {2 * len(marks):,} onsets and offsets, ctreview placed {placed:,} {how}."


def _blinding(decided: list[Mark]) -> str:
    blind = sum(mark.conditions is not None and mark.conditions.blind for mark in decided)
    if not blind:
        return "The review was not blind." if decided else ""
    share = "All" if blind == len(decided) else f"{blind:,}"
    return f"{share} of these decisions were made blind to who had proposed the interval, in random order."


def _samples(review: StoredReview) -> list[str]:
    standing, sentences = (
        standing_samples(review.settings.samples.values(), review.history, review.event_type),
        [],
    )
    for sample in standing:
        verb = "accepted" if sample.verdict == "accept" else "rejected"
        attempt = f", at try {sample.attempt}" if sample.attempt > 1 else ""
        if pooled := sample.pooled:
            sentences.append(
                f"Of {sum(pooled.sizes):,} {GROUP_OF[sample.verdict]} in "
                f"{counted(pooled.sessions, 'session')} of the project, grouped by the rhythm detector's "
                f"evidence, a random sample of {sum(pooled.drawn):,}, stratified by group and period, was "
                f"inspected (seed {sample.seed}{attempt}), and {sample.wrong} went against the group; the "
                f"rest were then {verb} unseen, {sample.settled:,} of them in this session. Over all those "
                f"sessions together, at most {sample.bound:.2%} of them are wrong (one-sided 95% bound, "
                "allowing for repeated tries)."
            )
            continue
        sentences.append(
            f"Of {len(sample.onsets_us):,} {GROUP_OF[sample.verdict]}, grouped by the rhythm "
            f"detector's evidence, a random sample of {len(sample.drawn):,} was inspected (seed "
            f"{sample.seed}{attempt}), and "
            f"{sample.wrong} went against the group; {sample.settled:,} were then {verb} unseen, of which at "
            f"most {sample.bound:.2%} are wrong (exact one-sided 95% bound, allowing for repeated tries)."
        )
    if failed := len(review.settings.samples) - len(standing):
        sentences.append(f"{counted(failed, 'other sample')} settled nothing.")
    return sentences


def _searches(review: StoredReview) -> list[str]:
    return [
        "Stretches that no candidate covered were inspected at random, stratified by their rhythm "
        f"(seed {search.seed}): {search.describe()}."
        for search in review.settings.searches.values()
    ]


def _outcome(outcome: Outcome) -> str:
    unsure = outcome.layers.seizures.unsure
    text = f"The final list holds {counted_events(len(outcome.events), outcome.event_type)}"
    text += f" and {counted(len(unsure), 'unsure interval')}" if unsure else ""
    text += f", in {format_duration(outcome.scored_s)} of scored time."
    if unreviewed := sum(mark.status == "unreviewed" for mark in outcome.marks):
        text += f" Of these, {unreviewed:,} had not been reviewed."
    if outcome.left_out:
        text += f" Left out with unscored time: {counted_events(len(outcome.left_out), outcome.event_type)}."
    if outcome.undecided:
        text += f" The review is unfinished: {counted(outcome.undecided, 'case')} had not been decided."
    return text
