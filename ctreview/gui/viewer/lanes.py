"""What the lanes under the trace show, and in which colours."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtGui import QColor

from ctreview.core.arrays import Flags
from ctreview.core.intervals import Intervals
from ctreview.gui.theme import Theme, mix
from ctreview.gui.viewer.drawing import Stripe
from ctreview.review.audit import EXPERT, Audit
from ctreview.review.marks import STATUSES
from ctreview.scoring.events import overlaps_any

REVIEWED, EXCLUDED, ALGORITHM = "Reviewed", "Excluded", "Algorithm"
_PALE = 0.33


@dataclass(frozen=True)
class Lane:
    name: str
    stripes: list[Stripe]
    hint: str = ""  # shown while the lane has nothing in it


def build_lanes(audit: Audit, theme: Theme, against_reviewed: bool) -> list[Lane]:
    excluded = Lane(
        EXCLUDED,
        [
            Stripe(
                audit.layers.excluded.intervals, mix(theme.lane, theme.faint, 0.55), "left out of the scores"
            )
        ],
        "drag here to leave a span out of the scores",
    )
    if audit.blind:
        return [Lane(REVIEWED, [], "blind review: the lanes are hidden"), excluded]
    found = audit.findings.detection.seizures
    marked = [(EXPERT, audit.expert), *audit.raters.items()]
    people = [Lane(name, _by_detection(spans, found, theme), "no annotations") for name, spans in marked]
    return [*people, _algorithm_lane(audit, theme, against_reviewed), _reviewed_lane(audit, theme), excluded]


def _part(intervals: Intervals, kept: Flags) -> Intervals:
    return Intervals.from_us(intervals.onsets_us[kept], intervals.offsets_us[kept])


def _by_detection(marked: Intervals, found: Intervals, theme: Theme) -> list[Stripe]:
    hit = overlaps_any(marked, found)
    return [
        Stripe(_part(marked, hit), theme.classes["TP"], "found", lambda _: "the algorithm found it"),
        Stripe(_part(marked, ~hit), theme.classes["FN"], "missed", lambda _: "the algorithm missed it"),
    ]


def _algorithm_lane(audit: Audit, theme: Theme, against_reviewed: bool) -> Lane:
    found = audit.findings.detection.seizures
    standing, name = (audit.reviewed, "reviewed") if against_reviewed else (audit.original, "original")
    if not standing.reference.uncut:
        return Lane(ALGORITHM, [Stripe(found, theme.accent, "detection")], "no detections")
    classes = standing.score.detail

    def seizure_reason(time_s: float) -> str:
        position = classes.seizures.overlapping(time_s, time_s + 1).start
        return f"against the {name} annotations, {classes.seizure_reason(position)}"

    def gap_reason(time_s: float) -> str:
        position = classes.gaps.overlapping(time_s, time_s + 1).start
        return f"against the {name} annotations, {classes.gap_reason(position)}"

    unscored = np.ones(len(found), dtype=bool)
    unscored[standing.score.positions] = False
    colours, rim = theme.classes, theme.faint if theme.is_dark else None  # black needs one in the dark
    # The long stretches between seizures are paler, so that the seizures stand out.
    stripes = [
        Stripe(_part(classes.gaps, classes.is_tn), mix(theme.lane, colours["TN"], 0.4), "TN", gap_reason),
        Stripe(_part(classes.gaps, ~classes.is_tn), mix(theme.lane, colours["FN"], 0.55), "FN", gap_reason),
        Stripe(_part(found, unscored), theme.unsure, "not scored", lambda _: "it lies in an excluded span"),
        Stripe(_part(classes.seizures, classes.is_tp), colours["TP"], "TP", seizure_reason),
        Stripe(_part(classes.seizures, ~classes.is_tp), colours["FP"], "FP", seizure_reason, rim),
    ]
    return Lane(ALGORITHM, stripes, "no detections")


def _reviewed_lane(audit: Audit, theme: Theme) -> Lane:
    layer = audit.layers.seizures
    hit = overlaps_any(layer.intervals, audit.findings.detection.seizures)
    stripes = [Stripe(audit.layers.rejected.covered, mix(theme.lane, theme.faint, 0.2), "rejected")]

    def add(kept: Flags, colour: QColor, text: str) -> None:
        if kept.any():
            stripes.append(Stripe(_part(layer.intervals, kept), colour, text))

    for status in ("unreviewed", "accepted", "edited", "added"):
        having = layer.status_codes == STATUSES.index(status)
        share, text = (_PALE, "to do") if status == "unreviewed" else (1, status)
        add(having & hit, mix(theme.lane, theme.classes["TP"], share), text)
        add(having & ~hit, mix(theme.lane, theme.classes["FN"], share), f"{text}, missed")
    add(layer.status_codes == STATUSES.index("unsure"), theme.unsure, "unsure")
    return Lane(REVIEWED, stripes, "accept a detection, or drag here to add a seizure")
