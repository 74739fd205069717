"""The question of which state each code of a hypnogram means."""

from collections.abc import Callable

from PyQt6.QtWidgets import QComboBox, QFormLayout, QWidget

from ctreview.core.states import STATES
from ctreview.formats.annotations.hypnograms import name_state
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import plain_label


def ask_states_of(parent: QWidget, labels: list[str], answered: Callable[[list[str]], object]) -> None:
    """Ask for the state of each label, and answer with items such as `NREM=2`."""
    fields = QWidget()
    form = QFormLayout(fields)
    boxes = {label: QComboBox(accessibleName=f"State of {label}") for label in sorted(labels)}
    for label, box in boxes.items():
        box.addItems(["no state", *STATES])
        form.addRow(plain_label(label), box)

    def accepted(_: object) -> None:
        items = [name_state(box.currentText(), label) for label, box in boxes.items() if box.currentIndex()]
        if items:
            answered(items)

    prompt = plain_label("Which state does each label of this hypnogram mean?", wrap=True)
    show_dialog(form_dialog(parent, "Import a hypnogram", prompt, fields), accepted)
