"""The keys, the mouse and the colours, on one page."""

import html
import sys
from collections.abc import Iterable

from PyQt6.QtGui import QAction, QColor, QKeySequence
from PyQt6.QtWidgets import QDialog, QTextBrowser, QWidget

from ctreview.core.version import __version__
from ctreview.gui.widgets.asking import form_dialog
from ctreview.gui.widgets.fields import plain_label
from ctreview.gui.widgets.theme import Theme, text_on

_MOUSE = (
    ("Click", "select a case"),
    ("Drag", "move the view; on a blue edge or a threshold, move that"),
    ("Shift+drag", "add a seizure (or drag in the Reviewed lane)"),
    (
        f"{'Cmd' if sys.platform == 'darwin' else 'Ctrl'}+Shift+drag",
        "exclude a span (or drag in the Excluded lane)",
    ),
    ("Wheel", "zoom time; over the scale, gain; with Shift, scroll"),
    ("Right click", "edit at the cursor"),
    ("Rest on a box", "why it has its class"),
)
_CLASSES = {
    "TP": "a detection that matches an annotated seizure",
    "FP": "a detection that matches none",
    "TN": "between detections, and no seizure missed",
    "FN": "between detections, and a seizure missed. Hollow: only outside the annotated span",
}


def help_dialog(parent: QWidget, actions: Iterable[QAction], theme: Theme) -> QDialog:
    def keys_of(action: QAction) -> str:
        return ", ".join(
            key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts()[:2]
        )

    def box(text: str, colour: QColor) -> str:
        return (
            f'<span style="background:{colour.name()}; '
            f'color:{text_on(colour).name()}">&nbsp;{text}&nbsp;</span>'
        )

    keys = [(html.escape(keys_of(action)), action.text().replace("&", "").rstrip("…")) for action in actions]
    colours = [(box(name, theme.classes[name]), meaning) for name, meaning in _CLASSES.items()]
    colours += [
        (box("case", theme.accent), "what Accept would keep, shaded in the trace"),
        (
            box("onset", theme.onset) + box("offset", theme.offset),
            "the expert's edges, as lines in the trace",
        ),
        (
            box("α", theme.alpha) + box("β", theme.beta),
            "thresholds; as ticks along the top, almost-onsets and almost-offsets",
        ),
        (box("discharge", theme.discharge), "along the top, an event that was nearly detected"),
        (box("artefact", theme.artefact), "a jump too large to be EEG"),
    ]
    half = (len(keys) + 1) // 2
    columns = (
        _table("Keys", keys[:half]),
        _table("&nbsp;", keys[half:]),
        _table("Mouse", _MOUSE) + _table("Colours", colours),
    )
    page = QTextBrowser(accessibleName="Help")
    page.setHtml(
        '<table cellspacing="8" width="100%"><tr>'
        + "".join(f"<td>{each}</td>" for each in columns)
        + "</tr></table>"
    )
    dialog = form_dialog(parent, "Keys, mouse and colours", page, cancellable=False)
    dialog.resize(min(1180, parent.width() - 40), min(500, parent.height() - 40))
    return dialog


def _table(title: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = "".join(
        f'<tr><td style="white-space:nowrap"><b>{name}</b>&nbsp;</td><td>{text}</td></tr>'
        for name, text in rows
    )
    return f'<h3>{title}</h3><table cellspacing="3">{cells}</table>'


def about_dialog(parent: QWidget) -> QDialog:
    text = (
        f"ctreview {__version__}\n\nThe detector and its scores are those of Flynn et al., "
        "“Detecting seizure "
        "onset and offset times using human intelligence: A critical-transitions-based approach”.\n\n"
        "It is a research tool, and no medical device. The window uses PyQt6, which is under the GPL v3."
    )
    return form_dialog(parent, "About ctreview", plain_label(text, wrap=True), cancellable=False)
