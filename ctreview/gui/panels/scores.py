"""The scores against the original and against the reviewed annotations, side by side."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from ctreview.core.arrays import Floats
from ctreview.gui.panels.fields import faint_label, plain_label, tint, tooltip
from ctreview.gui.panels.roc import RocPlot, describe_level
from ctreview.gui.preferences import Preferences
from ctreview.gui.session import Session
from ctreview.gui.viewer.canvas import small_font
from ctreview.review.audit import Standing

_NONE = "–"
_UNDIMMED = ("AUC", "AUC grade", "Best α*", "DFI grade")
_COLUMNS = {"original": "The annotations as imported", "reviewed": "The annotations with your edits"}


def _number(value: float | None, pattern: str = "{:.3f}") -> str:
    return _NONE if value is None else pattern.format(value)


def _best_level(standing: Standing) -> str:
    curve = standing.curve
    return _NONE if curve.best is None else describe_level(curve.variants[curve.best])


def _median_size(errors_s: Floats) -> str:
    return f"{np.median(np.abs(errors_s), overwrite_input=True):.2f} s" if len(errors_s) else _NONE


# The name, the value and the tooltip of each row
_ROWS: tuple[tuple[str, Callable[[Standing], str], str], ...] = (
    ("AUC", lambda s: _number(s.curve.auc), "The area under the ROC curve; 1 is ideal."),
    ("AUC grade", lambda s: s.curve.grade or _NONE, "The paper's grade for that area."),
    ("Best α*", _best_level, "The threshold of the sweep with the least DFI: the star in the plot."),
    ("DFI", lambda s: _number(s.score.dfi), "Distance from ideal at the current thresholds; 0 is ideal."),
    ("DFI grade", lambda s: s.score.grade or "misleading", "The paper's grade for that distance."),
    ("TP / FP", lambda s: f"{s.score.tp} / {s.score.fp}", "Detections that do, and do not, match a seizure."),
    (
        "TN / FN",
        lambda s: f"{s.score.tn} / {s.score.fn}",
        "Stretches between detections that are right, and wrong.",
    ),
    ("TPR / FPR", lambda s: f"{s.score.tpr:.2f} / {s.score.fpr:.2f}", "TP / (TP + FN), and FP / (FP + TN)."),
    (
        "Found",
        lambda s: f"{s.score.events.found} of {s.score.events.expert_seizures}",
        "Annotated seizures that some detection overlaps. One FN can hide many missed seizures.",
    ),
    (
        "Precision",
        lambda s: f"{s.score.events.precision:.0%}",
        "The share of detections that overlap a seizure.",
    ),
    (
        "Event F1",
        lambda s: _number(s.score.events.f1),
        "The harmonic mean of the share found and the precision.",
    ),
    (
        "False / hour",
        lambda s: _number(s.score.events.false_per_hour, "{:.1f}"),
        "Detections that overlap no seizure, per hour.",
    ),
    (
        "Onset error",
        lambda s: _median_size(s.score.onset_errors_s),
        "The median distance between the onsets.",
    ),
    (
        "Offset error",
        lambda s: _median_size(s.score.offset_errors_s),
        "The median distance between the offsets.",
    ),
)


class ScoresPanel(QWidget):
    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__()
        self._session, self._preferences = session, preferences
        self.plot = RocPlot(session, preferences)
        self.plot.setMinimumHeight(170)
        self.plot.setMaximumHeight(280)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        key = faint_label("○ now   ★ best   × misleading")
        key.setFont(small_font())
        key.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.remarks = plain_label(wrap=True)
        self.remarks.setFont(small_font())
        self.whole_button = QPushButton("Score the whole recording", focusPolicy=Qt.FocusPolicy.TabFocus)
        self.whole_button.clicked.connect(
            lambda: session.adjust(rules=replace(session.audit.rules, edges="whole"))
        )
        self.cells: dict[tuple[str, str], QLabel] = {}
        self._shown: dict[str, object] = {}
        self._headings: dict[str, QLabel] = {}
        self._sighted, self._blind = QWidget(), faint_label("Scores are hidden in blind review.", wrap=True)
        column = QVBoxLayout(self._sighted)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.plot, 100)
        column.addWidget(key)
        column.addLayout(self._table())
        column.addWidget(self.remarks)
        column.addWidget(self.whole_button)
        column.addStretch(1)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(8, 4, 8, 4)
        outer.addWidget(self._sighted)
        outer.addWidget(self._blind, alignment=Qt.AlignmentFlag.AlignTop)
        session.changed.connect(self._display)
        preferences.changed.connect(self._display)

    def _table(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        for column, (name, tip) in enumerate(_COLUMNS.items(), 1):
            heading = self._headings[name] = plain_label(name.capitalize())
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setToolTip(tip)
            grid.addWidget(heading, 0, column, Qt.AlignmentFlag.AlignRight)
        for row, (title, _, tip) in enumerate(_ROWS, 1):
            label = faint_label(title)
            label.setToolTip(tooltip(tip))
            grid.addWidget(label, row, 0)
            for column, name in enumerate(_COLUMNS, 1):
                cell = self.cells[title, name] = plain_label()
                cell.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                cell.setAccessibleName(f"{title} against the {name} annotations")
                # A fixed size spares the window a new layout after every edit.
                cell.setFixedSize(
                    cell.fontMetrics().horizontalAdvance("0.08888 mV"), cell.fontMetrics().height()
                )
                grid.addWidget(cell, row, column, Qt.AlignmentFlag.AlignRight)
        return grid

    def _display(self) -> None:
        if not self._session.is_open:
            return
        audit, theme = self._session.audit, self._preferences.theme
        self._sighted.setVisible(not audit.blind)
        self._blind.setVisible(audit.blind)
        if audit.blind:
            return
        self.plot.update()
        remarks: dict[str, list[str]] = {}
        for name, colour in zip(_COLUMNS, (theme.faint, theme.accent), strict=True):
            standing = getattr(audit, name)
            tint(self._headings[name], colour)
            shown, self._shown[name] = self._shown.get(name), (standing.score, standing.curve)
            for title, value, _ in _ROWS if shown != self._shown[name] else ():
                cell = self.cells[title, name]
                cell.setText(value(standing) if standing.reference.total_us else _NONE)
                # The figures of a misleading result can look perfect, so they are dimmed.
                cell.setEnabled(title in _UNDIMMED or not standing.score.misleading)
            tint(self.cells["DFI grade", name], theme.caution if standing.score.misleading else theme.ink)
            for remark in filter(None, (standing.curve.warning, *standing.score.detail.edge_remarks)):
                remarks.setdefault(remark, []).append(name.capitalize())
        lines = [text if len(names) > 1 else f"{names[0]}: {text}" for text, names in remarks.items()]
        if not audit.expert:
            lines = ["There are no original annotations. Detections count as FP until you accept them."]
        self.remarks.setText("\n".join(lines))
        has_edges = any(each.score.detail.edge_remarks for each in (audit.original, audit.reviewed))
        self.whole_button.setVisible(has_edges and bool(audit.expert))
        tint(self.remarks, theme.caution)
