"""What the lanes under the trace show, and in which colours."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtGui import QColor

from ctreview.core.arrays import Flags
from ctreview.core.intervals import Intervals
from ctreview.core.states import NREM, PROPOSED, REM, WAKE
from ctreview.gui.viewer.drawing import Stripe
from ctreview.gui.widgets.theme import Theme, mix
from ctreview.review.audit.view import AuditView, Sighted
from ctreview.review.model.marks import STATUSES
from ctreview.review.storage.settings import EXPERT
from ctreview.scoring.events import overlaps_any

REVIEWED, EXCLUDED, ALGORITHM = "Reviewed", "Excluded", "Algorithm"
STATES_LANE = "States"
PALE = 0.33
_EDGE_FN = (
    "nothing missed: FN only because it lies before the first mark or after the last",
    "nothing missed: FN only by the paper's rule",
    "nothing missed",
)
_MISSED_FN = ("FN: a marked seizure is missed somewhere in this stretch", "FN: holds a missed seizure")


@dataclass(frozen=True)
class Lane:
    name: str
    stripes: list[Stripe]
    hint: str = ""  # shown while the lane has nothing in it


def build_lanes(view: AuditView, theme: Theme, against_reviewed: bool) -> list[Lane]:
    excluded = Lane(
        EXCLUDED,
        [Stripe(view.excluded, mix(theme.lane, theme.faint, 0.55), "left out of the scores")],
        "drag here to leave a span out of the scores",
    )
    seen = view.sighted
    if seen is None:
        scorers = [
            Lane(name, [Stripe(certain, theme.accent, "seizure"), Stripe(unsure, theme.unsure, "unsure")])
            for name, certain, unsure in view.answers
        ]
        return [*scorers, Lane(REVIEWED, [], "blind review: the lanes are hidden"), excluded]
    found = seen.findings.detection.seizures
    marked = [(EXPERT, seen.expert), *seen.raters.items()]
    people = [Lane(name, _by_detection(spans, found, theme), "no annotations") for name, spans in marked]
    return [*people, _algorithm_lane(seen, theme, against_reviewed), _reviewed_lane(seen, theme), excluded]


def states_lane(hypnogram: Intervals, theme: Theme) -> Lane:
    """Return the lane of wake, NREM and REM, in which proposed bouts are pale."""
    states = np.array(hypnogram.labels)
    is_proposed = np.array(hypnogram.notes) == PROPOSED
    stripes = []
    for state, colour in ((WAKE, theme.unsure), (NREM, theme.accent), (REM, theme.offset)):
        pale = mix(theme.lane, colour, PALE)
        proposed = hypnogram.where((states == state) & is_proposed)
        stripes.append(Stripe(proposed, pale, f"{state}?", lambda _: PROPOSED, fuller=[f"{state}, proposed"]))
        stripes.append(Stripe(hypnogram.where((states == state) & ~is_proposed), colour, state))
    return Lane(STATES_LANE, stripes)


def _by_detection(marked: Intervals, found: Intervals, theme: Theme) -> list[Stripe]:
    hit = overlaps_any(marked, found)
    return [
        Stripe(marked.where(hit), theme.classes["TP"], "found", lambda _: "the algorithm found it"),
        Stripe(marked.where(~hit), theme.classes["FN"], "missed", lambda _: "the algorithm missed it"),
    ]


def _algorithm_lane(seen: Sighted, theme: Theme, against_reviewed: bool) -> Lane:
    found = seen.findings.detection.seizures
    comparison, name = (
        (seen.scores.reviewed, "reviewed") if against_reviewed else (seen.scores.original, "original")
    )
    if not comparison.reference.uncut:
        return Lane(ALGORITHM, [Stripe(found, theme.accent, "detection")], "no detections")
    classes = comparison.score.detail

    def seizure_reason(time_s: float) -> str:
        position = classes.seizures.overlapping(time_s, time_s + 1).start
        return f"against the {name} annotations, {classes.seizure_reason(position)}"

    def gap_reason(time_s: float) -> str:
        position = classes.gaps.overlapping(time_s, time_s + 1).start
        return f"against the {name} annotations, {classes.gap_reason(position)}"

    def unscored_reason(_: float) -> str:
        or_else = " or in an event of another type" if comparison.reference.other_types else ""
        return f"it lies in an excluded span{or_else}"

    unscored = np.ones(len(found), dtype=bool)
    unscored[comparison.score.positions] = False
    colours = theme.classes
    pale_fn = mix(theme.lane, colours["FN"], 0.55)
    is_other_fn = ~(classes.is_tn | classes.is_edge_fn | classes.holds_missed)
    # The long stretches between seizures are paler, so that the seizures stand out.
    stripes = [
        Stripe(classes.gaps.where(classes.is_tn), mix(theme.lane, colours["TN"], 0.4), "TN", gap_reason),
        Stripe(classes.gaps.where(classes.is_edge_fn), theme.lane, "(FN)", gap_reason, pale_fn, _EDGE_FN),
        Stripe(classes.gaps.where(classes.holds_missed), pale_fn, "FN", gap_reason, fuller=_MISSED_FN),
        Stripe(classes.gaps.where(is_other_fn), pale_fn, "FN", gap_reason),
        Stripe(found.where(unscored), theme.unsure, "not scored", unscored_reason),
        Stripe(classes.seizures.where(classes.is_tp), colours["TP"], "TP", seizure_reason),
        Stripe(classes.seizures.where(~classes.is_tp), colours["FP"], "FP", seizure_reason),
    ]
    return Lane(ALGORITHM, stripes, "no detections")


def _reviewed_lane(seen: Sighted, theme: Theme) -> Lane:
    layer = seen.layers.seizures
    hit = overlaps_any(layer.intervals, seen.findings.detection.seizures)
    stripes = [Stripe(seen.layers.rejected.covered, mix(theme.lane, theme.faint, 0.2), "rejected")]

    def add(kept: Flags, colour: QColor, text: str) -> None:
        if kept.any():
            stripes.append(Stripe(layer.intervals.where(kept), colour, text))

    for status in ("unreviewed", "accepted", "edited", "added"):
        having = layer.status_codes == STATUSES.index(status)
        share, text = (PALE, "to do") if status == "unreviewed" else (1, status)
        add(having & hit, mix(theme.lane, theme.classes["TP"], share), text)
        add(having & ~hit, mix(theme.lane, theme.classes["FN"], share), f"{text}, missed")
    add(layer.status_codes == STATUSES.index("unsure"), theme.unsure, "unsure")
    return Lane(REVIEWED, stripes, "accept a detection, or drag here to add a seizure")
