"""The next step that the state of an audit calls for."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction

from ctreview.core.words import counted
from ctreview.gui.panels.notices import Notice, Offer
from ctreview.review.audit import Audit

_ENDLESS_SHARE = 0.5  # with no annotations to compare with, so much seizure time is itself the warning


def guidance(audit: Audit, actions: Mapping[str, QAction], more_recordings: bool) -> Notice | None:
    def offer(name: str, title: str) -> Offer:
        return Offer(title, actions[name].trigger)

    decided, cases = audit.progress
    found = audit.findings.detection
    standing = audit.original if audit.expert else audit.reviewed
    calibrate = [offer("calibrate", "Calibrate")]
    if not audit.blind:
        if audit.expert and standing.score.misleading:
            return Notice(f"{standing.score.warning} Calibrating fits them to this recording.", calibrate)
        if found.seizures.total_s > _ENDLESS_SHARE * audit.signal.duration_s:
            return Notice(
                "The detections cover most of the recording. The thresholds may be inside the noise.",
                calibrate,
            )
    if cases and decided == cases:
        offers = [offer("export", "Export…")] + [offer("next_recording", "Next recording")] * more_recordings
        if audit.blind:  # an export says who proposed each interval
            offers[0] = offer("blind", "End blind review")
        return Notice(
            f"Done. {'The only case is' if cases == 1 else f'All {cases:,} cases are'} decided, and saved.",
            offers,
            False,
        )
    if audit.blind:
        text = "Blind review: the cases are shuffled, and who proposed them is hidden."
        return Notice(text, [offer("blind", "End blind review")], is_warning=False)
    if not found.seizures:
        return Notice(
            "The algorithm found no seizure. Drag the red threshold down, or try another channel.", calibrate
        )
    if found.cautions:
        return Notice(found.cautions[0])
    if not audit.expert and not audit.review.history.entries:
        text = (
            "No annotations were found. "
            f"Import them, or build the list by deciding the {counted(cases, 'detection')}."
        )
        return Notice(text, [offer("import", "Import annotations…")], is_warning=False)
    if audit.parameters.conditioning.remove_baseline and not audit.review.history.entries:
        return Notice(
            "The baseline is removed before detection, to centre the signal on zero.", is_warning=False
        )
    return None
