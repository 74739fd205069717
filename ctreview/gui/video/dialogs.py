"""Asking for videos, for their offset, and for a part of the picture."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QSpinBox, QWidget

from ctreview.formats.video.frames import Area
from ctreview.formats.video.library import VIDEO_SUFFIXES
from ctreview.gui.video.picture import LEAST_SHARE
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import NumberField, add_row, faint_label, form_of, plain_label
from ctreview.review.storage.video import MOST_OFFSET_S

_MATCHING = (
    "A larger offset puts the video later in the trace.\n\n"
    "Or match a moment that shows in both, such as a knock on the cage. Step to its frame, point at it in "
    "the trace, and press Shift+V or right-click. A second moment, far from the first, corrects drift too."
)


def ask_videos(parent: QWidget, folder: Path, chosen: Callable[[list[Path]], object]) -> None:
    dialog = QFileDialog(parent, "Choose the videos of one camera", str(folder))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilters(
        [f"Videos ({' '.join('*' + suffix for suffix in VIDEO_SUFFIXES)})", "All files (*)"]
    )
    show_dialog(dialog, lambda _: chosen([Path(name) for name in dialog.selectedFiles()]))


class _OffsetField(NumberField):
    def textFromValue(self, value: float) -> str:
        return f"{value:.3f}"

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(text.replace("−", "-"))


def ask_offset(parent: QWidget, standing: str, offset_s: float, answered: Callable[[float], object]) -> None:
    """Ask for the video's offset, and answer only if it was changed."""
    fields, field = QWidget(), _OffsetField("s", lambda _: None, step=0.1)
    field.setRange(-MOST_OFFSET_S, MOST_OFFSET_S)
    field.setFixedWidth(field.fontMetrics().horizontalAdvance("-8888888.888 s") + 30)
    field.setValue(offset_s)
    field.selectAll()
    before_s = field.value()
    add_row(
        form_of(fields),
        "Offset",
        field,
        "From where its name, or the start of the recording, puts the video.",
    )
    dialog = form_dialog(
        parent,
        "The video's clock",
        plain_label(standing, wrap=True),
        fields,
        faint_label(_MATCHING, wrap=True),
    )

    def accepted(_: object) -> None:
        field.interpretText()
        if field.value() != before_s:
            answered(field.value())

    show_dialog(dialog, accepted)


def ask_area(parent: QWidget, area: Area, answered: Callable[[Area], object]) -> None:
    fields = QWidget()
    form = form_of(fields)
    boxes = [QSpinBox(maximum=100, suffix="%", value=round(100 * edge)) for edge in area]
    for name, box in zip(Area._fields, boxes, strict=True):
        add_row(form, f"{name.capitalize()} edge", box, "From the top left corner of the whole picture.")
    dialog = form_dialog(parent, "Zoom to a cage", fields, faint_label("Or drag around it in the picture."))

    def check() -> None:
        left, top, right, bottom = (box.value() for box in boxes)
        dialog.findChild(DialogButtons).ok.setEnabled(min(right - left, bottom - top) >= 100 * LEAST_SHARE)

    for box in boxes:
        box.valueChanged.connect(check)
    show_dialog(dialog, lambda _: answered(Area(*(box.value() / 100 for box in boxes))))
