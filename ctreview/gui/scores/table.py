"""Figures against the original and against the reviewed annotations, side by side."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from ctreview.gui.scores.figures import NONE, Figure
from ctreview.gui.widgets.fields import bold, faint_label, plain_label, tint, tooltip
from ctreview.gui.widgets.theme import Theme
from ctreview.review.audit.scores import Comparison
from ctreview.review.audit.view import Sighted

_COLUMNS = {"original": "The annotations as imported", "reviewed": "The annotations with your edits"}


class ScoreTable(QWidget):
    def __init__(self, figures: Sequence[Figure], widest: str) -> None:
        super().__init__()
        self._figures = figures
        self.cells: dict[tuple[str, str], QLabel] = {}
        self._headings: dict[str, QLabel] = {}
        self._shown: dict[str, object] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        for column, (name, tip) in enumerate(_COLUMNS.items(), 1):
            heading = self._headings[name] = bold(plain_label(name.capitalize()))
            heading.setToolTip(tip)
            grid.addWidget(heading, 0, column)
        for row, figure in enumerate(figures, 1):
            label = faint_label(figure.title)
            label.setToolTip(tooltip(figure.tip))
            grid.addWidget(label, row, 0)
            for column, name in enumerate(_COLUMNS, 1):
                cell = self.cells[figure.title, name] = plain_label()
                cell.setAccessibleName(f"{figure.title} against the {name} annotations")
                # A fixed size spares the window a new layout after every edit.
                cell.setFixedSize(cell.fontMetrics().horizontalAdvance(widest), cell.fontMetrics().height())
                grid.addWidget(cell, row, column, Qt.AlignmentFlag.AlignLeft)
        grid.setColumnStretch(len(_COLUMNS) + 1, 1)
        grid.setRowStretch(len(figures) + 1, 1)

    def display(self, seen: Sighted, theme: Theme) -> None:
        for name, colour in zip(_COLUMNS, (theme.faint, theme.accent), strict=True):
            comparison: Comparison = getattr(seen.scores, name)
            has_annotations = bool(comparison.reference.total_us)
            is_graded = not (seen.expert_is_detector if name == "original" else seen.reviewed_is_detector)
            shown = comparison.score, comparison.curve, is_graded, theme
            if shown == self._shown.get(name):
                continue
            self._shown[name] = shown
            tint(self._headings[name], colour)
            self._headings[name].setVisible(has_annotations or name == "reviewed")
            for figure in self._figures:
                cell = self.cells[figure.title, name]
                grade = figure.grade(comparison) if figure.grade and is_graded else None
                cell.setText(f"{figure.text(comparison)} {grade or ''}".strip() if has_annotations else NONE)
                cell.setVisible(has_annotations or name == "reviewed")
                # The figures of a misleading result can look perfect.
                misleads = has_annotations and comparison.score.misleading and not figure.is_of_the_sweep
                tint(cell, theme.caution if misleads else theme.ink)
