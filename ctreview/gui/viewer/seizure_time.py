"""How much of each stretch is seizure, drawn as bars, where single seizures would run together."""

from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QImage, QPainter

from ctreview.core.arrays import Floats
from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.gui.widgets.theme import Theme, translucent
from ctreview.review.audit.view import AuditView

_LEAST_FULL_SHARE = 0.01  # a few brief seizures in a week are not drawn as a storm
_LEAST_RECORDED = 0.2  # of a stretch, or one seizure in its few seconds would dwarf all the other bars


class SeizureTime(NamedTuple):
    """The seizure time of each stretch, as a share of the time that was recorded in it."""

    detected: Floats
    reviewed: Floats
    recorded_s: Floats

    @classmethod
    def between(cls, view: AuditView, edges_s: Floats) -> "SeizureTime":
        """Return the seizure time between the edges. Blind review shows none."""
        edges_us = to_us(edges_s.clip(0, view.signal.duration_s))

        def time_s(intervals: Intervals) -> Floats:
            return np.diff(intervals.time_before_us(edges_us)) / US_PER_S

        recorded_s = np.diff(edges_us) / US_PER_S - time_s(view.signal.gaps)
        if (seen := view.sighted) is None:
            return cls(np.zeros(len(recorded_s)), np.zeros(len(recorded_s)), recorded_s)
        whole_s = np.where(recorded_s > 0, np.maximum(recorded_s, _LEAST_RECORDED * np.diff(edges_s)), np.inf)
        detected_s = time_s(seen.findings.detection.seizures)
        reviewed_s = time_s(seen.layers.seizures.certain)
        return cls(detected_s / whole_s, np.minimum(reviewed_s / whole_s, 1), recorded_s)

    @property
    def full_share(self) -> float:
        """Return the share that a bar of full height stands for."""
        return max(self.detected.max(), self.reviewed.max(), _LEAST_FULL_SHARE)

    def describe(self, stretch: int) -> str:
        reviewed, detected = self.reviewed[stretch], self.detected[stretch]
        return f"seizures take {reviewed:.1%} as reviewed, {detected:.1%} as detected"

    def draw(self, painter: QPainter, area: QRectF, theme: Theme, stretches: slice = slice(None)) -> None:
        """Draw the bars. The detections show where they reach above the Reviewed layer."""
        height_px, full_share = max(1, round(area.height())), self.full_share
        levels_px = np.arange(height_px)[::-1, None]
        pixels = np.zeros((height_px, len(self.detected[stretches])), dtype=np.uint32)
        for shares, colour in zip((self.detected, self.reviewed), bar_colours(theme), strict=True):
            pixels[levels_px < shares[stretches] * (height_px / full_share)] = colour.rgba()
        data = pixels.tobytes()  # which the image does not own
        painter.drawImage(area, QImage(data, pixels.shape[1], height_px, QImage.Format.Format_ARGB32))


def bar_colours(theme: Theme) -> tuple[QColor, QColor]:
    """Return the colours of the detected and of the reviewed seizure time."""
    return translucent(theme.accent, 0.6), theme.classes["TP"]
