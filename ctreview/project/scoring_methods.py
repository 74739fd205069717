"""The sentences of a methods paragraph on blinding to treatment, and on the agreement of the scorers."""

from collections.abc import Sequence
from datetime import datetime

from ctreview.core.event_types import SEIZURE, event_type_named
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.project.agreement import describe_later_edits, pooled_by_type, project_agreement
from ctreview.project.agreement_words import agreement_figure
from ctreview.project.people import SecondScorer
from ctreview.project.project import Project
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import AGREED, Mark
from ctreview.review.storage.own_reviews import adjudications
from ctreview.review.storage.places import all_reviews_of, animal_tag, split_name
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.scoring.agreement import Agreement


def blinding_sentences(project: Project, reviews: Sequence[StoredReview]) -> list[str]:
    """Say how many of the decisions behind these reviews were blind to treatment, and who unblinded."""
    decided = [mark for review in reviews for mark in _decisions_behind(review)]
    blind = sum(bool(mark.conditions and mark.conditions.blind_to_treatment) for mark in decided)
    hidden = (
        "sessions were shown under random codes, without animal, group, date or time from the dose, though "
        "a trace's ruler gave the time from its start"
    )
    sentences = []
    if decided and any(map(adjudications, reviews)):
        sentences.append(
            "Counting each scorer's own decisions, and not the steps that took over what they agreed on, "
            f"the result rests on {counted(len(decided), 'decision')}."
        )
    if decided and not blind:
        sentences.append("The program did not blind the scoring to treatment.")
    elif decided:
        share = "All decisions" if blind == len(decided) else f"{blind:,} of {len(decided):,} decisions"
        sentences.append(f"{share} were made blind to treatment: {hidden}.")
    for step in project.settings.blinding.log:
        if not step.is_blind:
            at = datetime.fromisoformat(step.at)
            later = sum(datetime.fromisoformat(mark.reviewed_at) > at for mark in decided if mark.reviewed_at)
            sentences.append(
                f"{step.by} unblinded the project on {at:%Y-%m-%d} (“{step.reason}”); "
                f"{counted(later, 'decision') if later else 'no decision'} came after that."
            )
    return sentences


def agreement_sentences(project: Project) -> list[str]:
    """Say who scored which sessions twice, how well they agreed, and how many have a consensus."""
    sessions = project_agreement(project)
    if not sessions:
        return []
    total = sum(not session.left_out for session in project.sessions)
    sentences = [_describe_share(scorer, total) for scorer in project.settings.second_scorers]
    for event_type, pairs in pooled_by_type(sessions).items():
        for pair in pairs:
            sentences += [_describe(pair, event_type), *_describe_identical_edges(pair)]
    sentences += describe_later_edits(sessions)
    settled = sum(session.has_consensus for session in sessions)
    if settled:
        sentences.append(
            f"In {counted(settled, 'session')}, a consensus counts: events on which all agreed took the mean "
            "of their edges, and the other cases went to adjudication."
        )
        sentences += _describe_adjudication([each.consensus for each in sessions if each.consensus])
    if settled < len(sessions):
        sentences.append(f"{counted(len(sessions) - settled, 'session')} scored twice had no consensus.")
    return sentences


def _decisions_behind(review: StoredReview) -> list[Mark]:
    """Return a review's decisions. Those of a consensus rest on the ones in the scorers' own reviews."""
    decided = [mark for mark in review.history.tracks if mark.decided_how not in ("", AGREED)]
    if adjudications(review):
        name, tag = split_name(review.path)
        for other, path in all_reviews_of(review.path.with_name(name)).items():
            if animal_tag(other) == tag != other:
                decided += _decisions_behind(read_review(path))
    return decided


def _describe_share(scorer: SecondScorer, total: int) -> str:
    sessions = f"{len(scorer.sessions):,} of {counted(total, 'session')}"
    if len(scorer.sessions) < total and scorer.percent < 100:
        sessions += f", drawn at random within each group (seed {scorer.seed}),"
    return f"{scorer.name} was given {sessions} to score independently."


def _describe_adjudication(consensuses: Sequence[StoredReview]) -> list[str]:
    """Say how many cases were disputed at first, and who adjudicated."""
    first_steps: list[Entry] = []
    adjudicators: set[str] = set()
    for review in consensuses:
        steps = adjudications(review)
        first_steps += {step.details["event_type"]: step for step in reversed(steps)}.values()
        edits = review.history.undoable
        adjudicators.update(edit.reviewer for edit in edits[edits.index(steps[0]) :])
    scorers = {name for step in first_steps for name in step.details["names"]}
    names = [f"{name} (one of the scorers)" if name in scorers else name for name in sorted(adjudicators)]
    sentences = [f"{' and '.join(names)} adjudicated."]
    if all("disputed" in step.details for step in first_steps):
        disputed = sum(step.details["disputed"] for step in first_steps)
        cases = disputed + sum(step.details["agreed"] for step in first_steps)
        sentences.insert(0, f"The scorers differed on {disputed:,} of {counted(cases, 'case')}.")
    return sentences


def _describe_identical_edges(pair: Agreement) -> list[str]:
    identical = int((pair.edge_differences_s == 0).sum())
    if not identical:
        return []
    return [
        f"Of the {pair.edge_differences_s.size:,} edges compared, {identical:,} were identical, as happens "
        "when both keep an edge that the program or the list proposed; those do not show how alike two "
        "people place edges."
    ]


def _describe(pair: Agreement, event_type: str) -> str:
    figures = []
    if pair.kappa is not None:
        figures.append(f"Cohen's kappa over time was {agreement_figure(pair.kappa)}")
    if pair.event_f1 is not None:
        figures.append(f"the event F1 was {agreement_figure(pair.event_f1)}")
    if pair.edge_distances_s:
        onset_s, offset_s = pair.edge_distances_s
        figures.append(f"onsets differed by a median of {onset_s:.2f} s and offsets by {offset_s:.2f} s")
    subject = "" if event_type == SEIZURE else f" for {event_type_named(event_type).plural}"
    return (
        f"{pair.first} and {pair.second} both scored {format_duration(pair.scored_s)} of "
        f"{counted(pair.sessions, 'session')}{subject}: {', '.join(figures) or 'neither found an event'}."
    )
