"""The questions about a hypnogram: how long its epochs are, and which state each code means."""

from collections.abc import Callable

from PyQt6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from ctreview.core.states import STATES
from ctreview.formats.annotations.epochs import LONGEST_EPOCH_S, SHORTEST_EPOCH_S
from ctreview.formats.annotations.hypnograms import name_state
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import plain_label


def ask_epoch_length(parent: QWidget, likely_s: float, answered: Callable[[float], object]) -> None:
    field = QDoubleSpinBox(
        minimum=SHORTEST_EPOCH_S, maximum=LONGEST_EPOCH_S, suffix=" s", accessibleName="Epoch"
    )
    field.setValue(likely_s)
    prompt = plain_label("This hypnogram has a label for each epoch. How long is an epoch?", wrap=True)
    show_dialog(form_dialog(parent, "Import a hypnogram", prompt, field), lambda _: answered(field.value()))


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
