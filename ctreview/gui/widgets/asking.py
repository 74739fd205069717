"""Short questions and messages. None blocks: the answer goes to a callback."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import faint_label, plain_label
from ctreview.gui.widgets.masking import masked
from ctreview.gui.widgets.notices import Offer

Dialog = TypeVar("Dialog", bound=QDialog)


def show_dialog(dialog: Dialog, accepted: Callable[[Dialog], object] | None = None) -> None:
    dialog.finished.connect(dialog.deleteLater)
    if accepted:
        dialog.accepted.connect(lambda: accepted(dialog))
    dialog.open()


def tell(
    parent: QWidget | None, headline: str, text: str, offers: Sequence[Offer] = (), details: str = ""
) -> QMessageBox:
    box = QMessageBox(
        QMessageBox.Icon.Warning, "ctreview", f"{masked(headline)}\n\n{for_window(text)}", parent=parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(masked(details))
    takers = {box.addButton(offer.title, QMessageBox.ButtonRole.AcceptRole): offer.take for offer in offers}
    box.setEscapeButton(
        box.addButton(QMessageBox.StandardButton.Cancel if offers else QMessageBox.StandardButton.Close)
    )
    box.finished.connect(lambda: takers.get(box.clickedButton(), lambda: None)())
    show_dialog(box)
    return box


def form_dialog(parent: QWidget, title: str, *widgets: QWidget, cancellable: bool = True) -> QDialog:
    dialog = QDialog(parent, windowTitle=title, minimumWidth=400)
    column = QVBoxLayout(dialog)
    for widget in (*widgets, DialogButtons(dialog) if cancellable else _close_button(dialog)):
        column.addWidget(widget)
    return dialog


def _close_button(dialog: QDialog) -> QDialogButtonBox:
    close = QDialogButtonBox.StandardButton.Close
    buttons = QDialogButtonBox(close, rejected=dialog.reject)
    buttons.button(close).setAutoDefault(False)  # Enter belongs to the fields
    return buttons


def ask_choice(
    parent: QWidget,
    title: str,
    prompt: str,
    options: Sequence[str],
    answered: Callable[[str], object],
    *,
    free: bool,
) -> None:
    """Ask for one of the options, offering the first; if `free`, any other text will do too."""
    box = QComboBox(editable=free, accessibleName=title)
    box.addItems(options)
    if free:
        box.setCompleter(None)  # it would change the case of what is typed
        box.lineEdit().selectAll()
    dialog = form_dialog(parent, title, plain_label(prompt, wrap=True), box)
    show_dialog(dialog, lambda _: answered(box.currentText().strip() if free else box.currentText()))


class _NoteField(QPlainTextEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        else:
            self.window().accept()


def ask_note(parent: QWidget, note: str, hint: str, answered: Callable[[str], object]) -> None:
    field = _NoteField(plainText=note, accessibleName="Note", tabChangesFocus=True, maximumHeight=110)
    field.moveCursor(field.textCursor().MoveOperation.End)
    dialog = form_dialog(
        parent,
        "Note",
        field,
        faint_label(f"Enter saves. Shift+Enter starts a new line. {hint}".strip(), wrap=True),
    )
    show_dialog(dialog, lambda _: answered(field.toPlainText()))


def ask_file(
    parent: QWidget, title: str, folder: Path, filters: Sequence[str], chosen: Callable[[Path], object]
) -> None:
    """Ask for an existing file; with no filters, for a folder."""
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile if filters else QFileDialog.FileMode.Directory)
    if filters:
        dialog.setNameFilters([*filters, "All files (*)"])
    show_dialog(dialog, lambda _: chosen(Path(dialog.selectedFiles()[0])))


def ask_place(
    parent: QWidget, title: str, suggested: Path, kind: str, chosen: Callable[[Path], object]
) -> None:
    """Ask where to write a file of this kind, with the suggestion's ending."""
    dialog = QFileDialog(parent, title, str(suggested.parent), f"{kind} (*{suggested.suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggested.suffix.lstrip("."))
    dialog.selectFile(suggested.name)
    show_dialog(dialog, lambda _: chosen(Path(dialog.selectedFiles()[0])))
