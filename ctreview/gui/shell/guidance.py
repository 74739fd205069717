"""The next step that the state of an audit calls for."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction

from ctreview.core.event_types import BUILT_IN_TYPES, event_type_named, in_order
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.project.blinding import NO_LOCK
from ctreview.review.audit.scores import AGAINST_ITSELF
from ctreview.review.audit.view import AuditView
from ctreview.review.cases.verdicts import CHECK_EDGES

_ENDLESS_SHARE = 0.5  # with no annotations to compare with, so much seizure time is itself the warning
_CALIBRATED = "Try another threshold, detector or channel, or check that the list is complete."


def guidance(view: AuditView, actions: Mapping[str, QAction], more_recordings: bool) -> Notice | None:
    def offer(name: str, title: str) -> Offer:
        return Offer(title, actions[name].trigger)

    if view.is_partial:
        text = (
            f"The first {format_duration(view.signal.duration_s)} are on show while the rest is indexed. You "
            "can begin: decisions are kept, though the thresholds may yet be fitted to the whole."
        )
        return Notice(text, is_warning=False)
    (decided, cases), seen = view.progress, view.sighted
    done = None
    if cases and decided == cases and view.has_opinion:
        # An export says who proposed each interval.
        results = [offer("totals", "Rate and duration…"), offer("export", "Export…")]
        offers = results if seen else [offer("blind", "End blind review")]
        if view.code:
            offers.clear()
        if more_recordings:
            offers.append(offer("next_recording", "Next recording"))
        which = "The only case is" if cases == 1 else f"All {cases:,} cases are"
        done = Notice(f"Done. {which} decided, and saved.", offers, is_warning=False)
        for name in view.unfinished_types[:1]:
            plural = event_type_named(name).plural
            action = f"review_type_{in_order([*BUILT_IN_TYPES, *view.event_types]).index(name) + 1}"
            offers = [offer(action if action in actions else "review_own_type", f"Review the {plural}")]
            text = f"The {event_type_named(view.event_type).plural} are done. Some {plural} are still to do."
            done = Notice(text, offers, is_warning=False)
    if len(view.answers) > 1 and not done:
        first, second = (each.name for each in view.answers[:2])
        text = "Take one scorer's answer, or decide as usual. Accept keeps the mean of their edges."
        offers = [offer("take_first", f"As {first} (F7)"), offer("take_second", f"As {second} (F8)")]
        return Notice(text, offers, is_warning=False)
    if view.code:
        return done or Notice(f"Blind to treatment. {NO_LOCK}", is_warning=False)
    if seen is None:
        text = "Blind review: the cases are shuffled, and who proposed them is hidden."
        return done or Notice(text, [offer("blind", "End blind review")], is_warning=False)
    found = seen.findings.detection
    calibrate = [offer("calibrate", "Calibrate")] if actions["calibrate"].isEnabled() else []
    if seen.expert and (score := seen.scores.original.score).misleading:
        remedy = "Calibrating fits them to this recording." if calibrate else _CALIBRATED
        return Notice(f"{score.warning} {remedy}", calibrate)
    if found.seizures.total_s > _ENDLESS_SHARE * view.signal.duration_s:
        return Notice(
            "The detections cover most of the recording. The thresholds may be inside the noise.", calibrate
        )
    if done:
        return done
    if view.edges_to_check and view.arrangement.status == CHECK_EDGES:
        text = "For each case, W takes the proposed edges and K keeps the present ones."
        return Notice(text, [offer("take_all_proposed_edges", "Take the proposed edges for all")])
    if view.edges_to_check and decided + view.edges_to_check + seen.open_suggestions == cases:
        text = (
            f"Not finished: in {counted(view.edges_to_check, 'decided case')}, the interval covers much less "
            "or more than the discharge."
        )
        return Notice(text, [offer("show_misfits", "Show them")])
    if decided and decided + seen.open_suggestions == cases and seen.open_suggestions:
        text = (
            f"Not finished: there {'is' if seen.open_suggestions == 1 else 'are'} "
            f"{counted(seen.open_suggestions, 'overlooked case')}, with the rhythm of a discharge but "
            "neither marked nor detected. Dismissals are reported with the results."
        )
        return Notice(
            text, [offer("show_suggestions", "Show them"), offer("dismiss_suggestions", "Dismiss them all")]
        )
    cautions = seen.findings.cautions
    if not found.seizures:
        noun = event_type_named(view.event_type).noun
        text = f"The detector found no {noun}. Lower its threshold, or try another channel."
        return Notice(" ".join([text, *cautions]), calibrate)
    if cautions:
        return Notice(cautions[0])
    if seen.expert_is_detector:
        return Notice(AGAINST_ITSELF, [offer("import", "Import annotations…")])
    return None
