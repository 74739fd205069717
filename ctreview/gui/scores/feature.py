"""How many seizures the open recording has, and how long they last."""

import numpy as np
from PyQt6.QtWidgets import QGridLayout, QWidget

from ctreview.core.intervals import NO_INTERVALS
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.scores.figures import NONE
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import bold, faint_label, plain_label
from ctreview.review.outcome import DETECTED, NOTHING_SCORED, Outcome

_TITLES = ("Time scored", "Count", "An hour", "Total duration", "Mean duration", "Median duration")
_NEXT_STEPS = (
    "File > Export lists each one, and View > Days and hours shows when they came. Analyse > Results gives "
    "the tables and figures of a whole folder."
)


class TotalsFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.ANALYSE: [
                Action(
                    "totals",
                    "Seizures in &this recording…",
                    self.show_totals,
                    enabled=lambda feed: sighted(feed) and not feed.view.is_partial,
                )
            ]
        }

    def show_totals(self) -> None:
        audit = self._session.audit
        reviewed = audit.outcome
        detections = audit.findings.detection.seizures
        detected = Outcome.of_list(DETECTED, audit.signal, detections, reviewed.excluded, NO_INTERVALS)
        table = QWidget()
        grid = QGridLayout(table)
        for row, title in enumerate(_TITLES, 1):
            grid.addWidget(faint_label(title), row, 0)
        for column, (name, outcome) in enumerate((("Reviewed", reviewed), ("Detected", detected)), 1):
            grid.addWidget(bold(plain_label(name)), 0, column)
            for row, (title, text) in enumerate(zip(_TITLES, _totals(outcome), strict=True), 1):
                cell = plain_label(text)
                cell.setAccessibleName(f"{title}, {name}")
                grid.addWidget(cell, row, column)
        standing = " ".join(filter(None, (_standing(reviewed), _unsure(reviewed))))
        words = plain_label(standing, wrap=True), faint_label(_NEXT_STEPS, wrap=True)
        show_dialog(form_dialog(self._window, "Seizures in this recording", table, *words, cancellable=False))


def _totals(outcome: Outcome) -> list[str]:
    if not outcome.scored_s:
        return [NONE] * len(_TITLES)
    events = outcome.events
    total_s = events.without(outcome.unscored).total_s
    return [
        format_duration(outcome.scored_s),
        f"{len(events):,}",
        f"{len(events) * 3600 / outcome.scored_s:.1f}",
        f"{total_s:,.1f} s ({total_s / outcome.scored_s:.1%})",
        f"{np.mean(events.durations_s):.1f} s" if events else NONE,
        f"{np.median(events.durations_s):.1f} s" if events else NONE,
    ]


def _standing(reviewed: Outcome) -> str:
    if not reviewed.scored_s:
        return f"{NOTHING_SCORED} Press A or R on each case."
    if reviewed.undecided:
        return f"The review is unfinished: {counted(reviewed.undecided, 'case')} to decide."
    return "Every case is decided."


def _unsure(reviewed: Outcome) -> str:
    count = len(reviewed.layers.seizures.unsure)
    return f"The figures for Reviewed leave out {counted(count, 'unsure interval')}." if count else ""
