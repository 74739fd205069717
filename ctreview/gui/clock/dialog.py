"""The dialog that shows a recording's start, and takes a correction of it or of the rig's time zone."""

from PyQt6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from ctreview.core.errors import InputError
from ctreview.core.start_time import StartTime
from ctreview.formats.clock_file import ClockCorrection, parse_start
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import faint_label, plain_label

# The whole hours, and those zones that lie between them.
_OFFSETS_H = sorted(
    [*range(-12, 15), -9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75]
)
_SCOPE = "Lights, doses, videos and exported clock times follow it. Marks stay where they are in the trace."


class ClockDialog(QDialog):
    """The form for a start and a zone. OK is enabled only while the start is blank or can be read."""

    def __init__(
        self, name: str, start: StartTime | None, correction: ClockCorrection, parent: QWidget
    ) -> None:
        super().__init__(parent, windowTitle="Start and time zone", minimumWidth=520)
        self.start = QLineEdit(str(correction.start or ""), placeholderText="As the file says")
        self.start.setToolTip("The rig's clock at the first sample, as in 2025-01-06 09:30:00.")
        self.zone = QComboBox(
            toolTip="On the day of the start, with any daylight saving.", maxVisibleItems=15
        )
        self.zone.addItem("As the file says", None)
        chosen_h = correction.utc_offset_h
        for offset_h in sorted({*_OFFSETS_H, chosen_h or 0}):
            hours, minutes = divmod(round(abs(offset_h) * 60), 60)
            self.zone.addItem(f"UTC{'−' if offset_h < 0 else '+'}{hours:02}:{minutes:02}", offset_h)
            if offset_h == chosen_h:
                self.zone.setCurrentIndex(self.zone.count() - 1)
        self.message = faint_label(_SCOPE, wrap=True)
        buttons = DialogButtons(self)
        self.ok = buttons.ok
        known = f"{name} began {start.describe()}." if start else f"{name} does not say when it began."
        form = QFormLayout(self)
        form.addRow(plain_label(known, wrap=True))
        form.addRow("&Start", self.start)
        form.addRow("The rig's time &zone", self.zone)
        form.addRow(self.message)
        form.addRow(buttons)
        self.start.textChanged.connect(self._check)
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))

    def correction(self) -> ClockCorrection:
        typed = self.start.text().strip()
        return ClockCorrection(parse_start(typed) if typed else None, self.zone.currentData())

    def _check(self) -> None:
        problem = ""
        try:
            self.correction()
        except InputError as error:
            problem = str(error)
        self.message.setText(problem or _SCOPE)
        self.ok.setEnabled(not problem)
