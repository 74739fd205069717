"""Asking what a figure of the trace is to show, and how it is saved."""

from collections.abc import Callable
from typing import NamedTuple

from PyQt6.QtWidgets import QComboBox, QWidget

from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import add_row, faint_label, form_of

_WIDTHS_MM = {"one column (85 mm)": 85, "two columns (175 mm)": 175}
_SUFFIXES = {"SVG, to edit": ".svg", "PDF": ".pdf", "PNG, at 600 dpi": ".png"}


class FigureChoices(NamedTuple):
    span_s: tuple[float, float]
    width_mm: float
    suffix: str


def ask_about_figure(
    parent: QWidget, spans_s: dict[str, tuple[float, float]], chosen: Callable[[FigureChoices], object]
) -> None:
    """Offer the spans under their titles, the widths and the formats."""
    panel = QWidget()
    form = form_of(panel)

    def add_box(name: str, titles: list[str], tip: str) -> QComboBox:
        box = QComboBox()
        box.addItems(titles)
        add_row(form, name, box, tip)
        return box

    span = add_box("Show", list(spans_s), "The time that the figure shows.")
    width = add_box("Width", list(_WIDTHS_MM), "The text is 7 points at this width.")
    suffix = add_box("Format", list(_SUFFIXES), "In SVG and PDF, lines and text can be edited.")
    note = faint_label("It has the channels on show and their scale bars, with no grid or lanes.", wrap=True)

    def accepted(_: object) -> None:
        span_s = spans_s[span.currentText()]
        chosen(FigureChoices(span_s, _WIDTHS_MM[width.currentText()], _SUFFIXES[suffix.currentText()]))

    show_dialog(form_dialog(parent, "Save the trace as a figure", panel, note), accepted)
