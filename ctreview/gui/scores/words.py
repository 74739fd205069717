"""The scores in plain words: what was found, what to do next, and why the figures look as they do."""

from ctreview.core.event_types import SPIKE
from ctreview.core.intervals import US_PER_S
from ctreview.core.words import counted
from ctreview.gui.scores.figures import describe_burden, ends_decide_a_grade
from ctreview.review.audit.scores import AGAINST_ITSELF, Comparison
from ctreview.review.audit.view import AuditView, Sighted
from ctreview.scoring.score import Score

_FOLLOWING = "The thresholds follow the background noise as it drifts."
_UNGRADED = "No grade: this list was made by accepting detections."
_REVIEWED_UNGRADED = "No grade for the reviewed list: most of it is accepted detections."
_FEW_CASES = 12  # are as quickly decided one by one
_GOOD_AUC = 0.7  # the paper's grade "good" begins here


def has_something_to_score(view: AuditView, seen: Sighted) -> bool:
    """Return whether there is a list to score the detector against.

    A list that is still being built would make the detector look poor.
    """
    decided, cases = view.progress
    is_built = decided + seen.open_suggestions == cases and bool(seen.scores.reviewed.reference.total_us)
    return bool(seen.scores.original.reference.total_us) or is_built


def sentence(view: AuditView, seen: Sighted) -> str:
    decided, cases = view.progress
    if not cases:
        return "The detector found no seizure, and none is marked. Try a lower threshold or another channel."
    if decided == cases:
        next_step = "Every case is decided: export with Ctrl+E."
    else:
        gallery = ", or by pages with G" if cases - decided > _FEW_CASES else ""
        next_step = (
            f"Decide {counted(cases - decided, 'more case' if decided else 'case')} with A or R{gallery}."
        )
    if not has_something_to_score(view, seen):
        found = counted(len(seen.findings.detection.seizures), "possible seizure")
        return f"The detector found {found}, and none was marked before. {next_step}"
    is_reviewed = bool(decided) or not seen.expert
    events = (seen.scores.reviewed if is_reviewed else seen.scores.original).score.events
    seizures = counted(events.expert_seizures, "seizure in Reviewed", "seizures in Reviewed")
    if not is_reviewed:
        seizures = counted(events.expert_seizures, "marked seizure")
    extra = counted(events.false_detections, "extra detection")
    return f"The detector found {events.found:,} of {seizures}, with {extra}. {next_step}"


def remarks(view: AuditView, seen: Sighted) -> str:
    drift = _FOLLOWING if view.parameters.follow_noise else ""
    # The notice has this only when it has nothing else to say, and it must be in sight with every count.
    cautions = seen.findings.cautions if view.parameters.event_type == SPIKE else ()
    return "\n".join(filter(None, (*cautions, _caveats(view, seen), drift)))


def _caveats(view: AuditView, seen: Sighted) -> str:
    """Return the cautions about whatever makes a figure mean less than it seems to."""
    if not has_something_to_score(view, seen):
        return _burden(seen)
    if seen.expert_is_detector:
        return AGAINST_ITSELF
    if seen.reviewed_is_detector:
        return "\n".join((_REVIEWED_UNGRADED if seen.expert else _UNGRADED, _burden(seen)))
    comparison = seen.scores.original if seen.expert else seen.scores.reviewed
    lines = []
    if any(map(ends_decide_a_grade, seen.scores)):
        ungraded = comparison if ends_decide_a_grade(comparison) else seen.scores.reviewed
        name = "original" if ungraded is seen.scores.original else "reviewed"
        # Until the first decision, the two lists are the same.
        lines.append(_why_ungraded(ungraded.score, f"in the {name} list, " if view.progress[0] else ""))
    else:
        lines += comparison.score.detail.edge_remarks
        lines.append(_why_low(view, seen, comparison))
    lines.append(comparison.curve.warning or "")
    return " ".join(filter(None, lines))


def _why_ungraded(score: Score, where: str) -> str:
    if score.detail.edge_missed_count:
        return " ".join(["A grade is withheld.", *score.detail.edge_remarks])
    if count := score.detail.edge_fn_count:
        return (
            f"A grade is withheld: {where}{count:,} of the {score.fn:,} FN are only quiet time before the "
            "first mark or after the last."
        )
    return f"A grade is withheld: {where}it depends on the time before the first mark and after the last."


def _why_low(view: AuditView, seen: Sighted, comparison: Comparison) -> str:
    auc = comparison.curve.auc
    if auc is None or auc >= _GOOD_AUC:
        return ""
    decided, cases = view.progress
    why = "Why the original is low" if seen.expert and decided else "Why so low"
    events = comparison.score.events
    if (missed := events.expert_seizures - events.found) > events.false_detections:
        return f"{why}: the detector misses {counted(missed, 'marked seizure')}."
    if events.false_detections and decided < cases:
        return f"{why}: extra detections count as false until you accept them."
    return ""


def _burden(seen: Sighted) -> str:
    scored_s = (seen.scores.original.reference.duration_us or 0) / US_PER_S
    lists = {"Detected": seen.findings.detection.seizures, "Accepted": seen.layers.seizures.certain}
    return "\n".join(
        f"{name}: {describe_burden(seizures, scored_s)}."
        for name, seizures in lists.items()
        if seizures and scored_s
    )
