"""Choosing a recording's channel, and saying what its file does not, over a preview of the trace."""

import math
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.signal import MAX_RATE_HZ, MIN_RATE_HZ
from ctreview.core.start_time import Zone
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import Channel, Recording, open_recording
from ctreview.formats.recordings.headerless import Headerless, LayoutNeeded
from ctreview.formats.recordings.reading import choose_channels, read_beginning
from ctreview.formats.recordings.units import UNITS, amplitude_doubt, millivolts_per, typical_amplitude
from ctreview.gui.opening.raw_layout import FIRST_LAYOUT, LayoutFields
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import plain_label
from ctreview.gui.widgets.theme import theme_of
from ctreview.gui.widgets.worker import Worker

_PREVIEW_SAMPLES = 200_000
_SHOWN_S, _SHOWN_SAMPLES = 10, 5000


def open_for_dialog(path: Path, choices: SignalChoices) -> Recording:
    """Open a recording; one with no header in a first layout, which the user corrects by its preview."""
    try:
        return open_recording(path, choices.raw)
    except LayoutNeeded:
        return open_recording(path, FIRST_LAYOUT)


class OpenRecordingDialog(QDialog):
    """The dialog that asks how a recording is read. Open is enabled only while the choices settle that."""

    previewed = pyqtSignal()  # samples have arrived, or failed to

    def __init__(self, recording: Recording, choices: SignalChoices, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Open {recording.path.name}")
        self._recording = recording
        self._theme = theme_of(self)
        self._beginnings: dict[int, Floats | InputError] = {}
        self._worker = Worker(self)
        self._layout_fields = LayoutFields(recording) if isinstance(recording, Headerless) else None
        self._build()
        voltages = [i for i, each in enumerate(recording.channels) if millivolts_per(each.unit)]
        self._index = self._find(choices.channel, voltages[0] if voltages else 0)
        if not recording.channels:
            recording.find_channel(None)  # raises, saying why there is nothing to choose
        self._channel_box.setCurrentIndex(self._index)
        self._offer_choices(choices)
        self._gain.setText(f"{choices.gain:.12g}")
        self._refresh()
        asked = [each for each in (self._rate, self._unit) if not each.isHidden()]
        (asked[0] if asked and len(recording.channels) == 1 else self._channel_box).setFocus()
        if self._layout_fields:
            self._layout_fields.changed.connect(self._lay_out_anew)
            self._layout_fields.setFocus()

    def choices(self) -> SignalChoices:
        reference = self._reference.currentData()
        return SignalChoices(
            channel=self._name_or_index(self._index),
            rate_hz=None if self._rate.isHidden() or not self._rate.text().strip() else _number(self._rate),
            unit=None if self._unit.isHidden() else self._unit.currentData(),
            gain=_number(self._gain),
            reference=None if reference is None else self._name_or_index(reference),
            raw=self._layout_fields.layout_text() if self._layout_fields else None,
        )

    def done(self, result: int) -> None:
        self._worker.close()
        super().done(result)

    @property
    def _channel(self) -> Channel:
        return self._recording.channels[self._index]

    def _build(self) -> None:
        self._facts, self._message = plain_label(wrap=True), plain_label(wrap=True)
        self._facts.setAccessibleName("About the channel")
        self._message.setAccessibleName("Message")
        self._message.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._message.setMargin(6)
        self._channel_box, self._reference, self._unit = QComboBox(), QComboBox(), QComboBox()
        self._rate, self._gain = QLineEdit(), QLineEdit()
        self._channel_box.addItems(self._title(i) for i in range(len(self._recording.channels)))
        self._unit.addItem("Choose…", None)
        for unit in UNITS:
            self._unit.addItem(unit, unit)
        self._rate.setPlaceholderText("such as 1000")
        self._labels: dict[QWidget, QLabel] = {}
        fields = QGridLayout()
        for column, (text, field, tip) in enumerate(
            (
                ("&Channel", self._channel_box, "The channel to review."),
                ("Re&ference", self._reference, "A channel of the same rate, which is subtracted."),
                ("&Rate in Hz", self._rate, "Samples a second."),
                ("&Unit", self._unit, "The unit of the numbers in the file."),
                (
                    "&Gain",
                    self._gain,
                    "Multiplies the samples. 0.001 undoes a 1000-fold amplifier; -1 inverts.",
                ),
            )
        ):
            label = self._labels[field] = QLabel(text)
            label.setBuddy(field)
            field.setAccessibleName(text.replace("&", ""))
            field.setToolTip(tip)
            field.setFixedWidth(self.fontMetrics().averageCharWidth() * (34 if column < 2 else 15))
            fields.addWidget(label, 0, column)
            fields.addWidget(field, 1, column)
        fields.setColumnStretch(len(self._labels), 1)
        self._channel_box.activated.connect(self._choose_channel)
        for box in (self._reference, self._unit):
            box.activated.connect(self._refresh)
        for edit in (self._rate, self._gain):
            edit.textEdited.connect(self._refresh)

        buttons = DialogButtons(self, "Open")
        buttons.keep_enter_for_ok()
        self._open = buttons.ok
        layout = QVBoxLayout(self)
        if self._layout_fields:
            layout.addWidget(self._layout_fields)
        layout.addLayout(fields)
        layout.addWidget(self._facts)
        layout.addWidget(self._build_plot(), 1)
        layout.addWidget(self._message)
        layout.addWidget(buttons)
        self.resize(900, 520)

    def _build_plot(self) -> QWidget:
        plot = self._plot = pg.PlotWidget(background=self._theme.paper, enableMenu=False)
        plot.setAccessibleName("Preview of the trace")
        plot.setToolTip("The beginning of the channel, pauses left out. Drag to move, scroll to zoom.")
        plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        plot.setMouseEnabled(x=True, y=False)
        plot.hideButtons()
        plot.getViewBox().setAutoVisible(y=True)
        for side in ("left", "bottom"):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(self._theme.faint)
            axis.setTextPen(self._theme.ink)
        plot.getAxis("left").setWidth(self.fontMetrics().averageCharWidth() * 12)
        self._curve = plot.plot(pen=pg.mkPen(self._theme.trace, width=1), connect="finite")
        self._curve.setDownsampling(auto=True, method="peak")
        self._drawn_axis: tuple[float | None, int] | None = None
        return plot

    def _find(self, channel: str | int | None, otherwise: int) -> int:
        try:
            return self._recording.find_channel(channel)
        except InputError:
            return otherwise

    def _name_or_index(self, index: int) -> str | int:
        name = self._recording.channels[index].name
        return name if self._find(name, -1) == index else index

    def _title(self, index: int) -> str:
        channel = self._recording.channels[index]
        name = channel.name if channel.name == str(index) else f"{index}: {channel.name}"
        details = ", ".join(each.strip() for each in (channel.alias, channel.unit) if each)
        return f"{name} ({details})" if details else name

    def _lay_out_anew(self, recording: Recording) -> None:
        choices = self.choices()
        self._worker.cancel()
        self._recording, self._beginnings = recording, {}
        self._index = min(self._index, len(recording.channels) - 1)
        self._channel_box.clear()
        self._channel_box.addItems(self._title(i) for i in range(len(recording.channels)))
        self._channel_box.setCurrentIndex(self._index)
        self._offer_choices(choices)
        self._refresh()

    def _choose_channel(self, index: int) -> None:
        """Show a channel. Answers carry over only if the file says the same of it as of the last."""
        old, choices, self._index = self._channel, self.choices(), index
        self._offer_choices(
            SignalChoices(
                rate_hz=choices.rate_hz if self._channel.rate_hz == old.rate_hz else None,
                unit=choices.unit if self._channel.unit == old.unit else None,
                reference=choices.reference,
            )
        )
        self._refresh()

    def _offer_choices(self, choices: SignalChoices) -> None:
        channel, channels = self._channel, self._recording.channels
        self._reference.clear()
        self._reference.addItem("Nothing", None)
        for i, other in enumerate(channels):
            alike = other.unit == channel.unit or millivolts_per(other.unit)
            if i != self._index and alike and other.rate_hz == channel.rate_hz:
                self._reference.addItem(self._title(i), i)
        if choices.reference is not None:
            self._reference.setCurrentIndex(
                max(0, self._reference.findData(self._find(choices.reference, -1)))
            )
        self._rate.setText("" if choices.rate_hz is None else f"{choices.rate_hz:.12g}")
        factors = [None, *map(millivolts_per, UNITS)]
        self._unit.setCurrentIndex(factors.index(millivolts_per(choices.unit)))
        for field, shown in (
            (self._reference, self._reference.count() > 1),
            (self._rate, not channel.rate_hz or choices.rate_hz is not None),
            (self._unit, not millivolts_per(channel.unit) or bool(choices.unit)),
        ):
            field.setVisible(shown)
            self._labels[field].setVisible(shown)

    def _refresh(self) -> None:
        choices, channel = self.choices(), self._channel
        rate_hz = channel.rate_hz if choices.rate_hz is None else choices.rate_hz
        rate_hz = rate_hz if rate_hz and MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ else None
        self._facts.setText(self._describe(rate_hz))
        question = self._question(choices, rate_hz)
        try:
            values, in_mv = self._preview(choices)
        except InputError as error:
            values, in_mv, question = None, False, str(error)
        self._open.setEnabled(question is None)
        self._draw(np.empty(0) if values is None else values, rate_hz, in_mv)
        if question or values is None:
            self._say(question or "Reading the beginning…", caution=bool(question))
            return
        amplitude_mv = typical_amplitude(values)
        if doubt := amplitude_doubt(amplitude_mv):
            remedy = "Check the gain." if self._unit.isHidden() else "Check the unit and the gain."
            self._say(f"The {doubt}. {remedy}", caution=True)
        elif amplitude_mv > 0:
            self._say(f"The typical amplitude is {amplitude_mv:.3g} mV.", caution=False)
        else:
            self._say("The channel begins flat or empty. Check that it is the right one.", caution=True)

    def _question(self, choices: SignalChoices, rate_hz: float | None) -> str | None:
        questions, unit = [], self._channel.unit
        if rate_hz is None and choices.rate_hz is None:
            doubt = self._channel.rate_doubt
            problem = (
                f"The file's rate is unclear: {doubt}" if doubt else "The file does not say its sampling rate"
            )
            questions.append(f"{problem}. Type it in Hz.")
        elif rate_hz is None:
            questions.append(f"The rate must be a number from {MIN_RATE_HZ} to {MAX_RATE_HZ:,.0f}.")
        if not millivolts_per(choices.unit or unit):
            problem = f"“{unit.strip()}” is no known voltage" if unit else "The file does not say its unit"
            questions.append(f"{problem}. Choose the unit that the numbers are in.")
            questions.append(self._recording.unit_advice)
        if not 0 < abs(choices.gain) < math.inf:
            questions.append("The gain must be a number other than 0.")
        return " ".join(filter(None, questions)) or None

    def _preview(self, choices: SignalChoices) -> tuple[Floats | None, bool]:
        """Return the first samples (None while they are being read), and whether they are in mV."""
        in_mv = bool(millivolts_per(choices.unit or self._channel.unit)) and 0 < abs(choices.gain) < math.inf
        unit, gain = (choices.unit, choices.gain) if in_mv else ("mV", 1)
        main, other = choose_channels(
            self._recording, SignalChoices(self._index, 1, unit, gain, choices.reference)
        )
        values = self._beginning(main.channel)
        subtracted = values if other is None or values is None else self._beginning(other.channel)
        if values is None or subtracted is None:
            return None, in_mv
        with np.errstate(all="ignore"):
            values = values[: len(subtracted)] * main.factor
            if other is not None:
                values -= subtracted[: len(values)] * other.factor
            return np.where(np.abs(values) < 1e30, values, np.nan), in_mv

    def _beginning(self, index: int) -> Floats | None:
        def arrived(result: Floats | InputError) -> None:
            shown = (self._index, self._reference.currentData())
            self._beginnings = {i: each for i, each in self._beginnings.items() if i in shown} | {
                index: result
            }
            self._refresh()
            self.previewed.emit()

        known = self._beginnings.get(index)
        if isinstance(known, InputError):
            raise known
        if known is None and not self._worker.is_doing(f"channel {index}"):
            self._worker.cancel()
            recording = self._recording
            self._worker.submit(
                f"channel {index}",
                lambda: read_beginning(recording, index, _PREVIEW_SAMPLES),
                arrived,
                arrived,
            )
        return known

    def _describe(self, rate_hz: float | None) -> str:
        count = self._channel.sample_count
        start = self._recording.header_start(self._recording.channels.index(self._channel))
        facts = [self._recording.format_name, counted(count, "sample")]
        if rate_hz:
            facts.append(f"{format_duration(count / rate_hz)} at {rate_hz:g} Hz")
        if start and start.dated:
            facts.append(f"began {start.moment:%Y-%m-%d %H:%M:%S}{' UTC' if start.zone is Zone.UTC else ''}")
        return "  ·  ".join(facts)

    def _draw(self, values: Floats, rate_hz: float | None, in_mv: bool) -> None:
        self._plot.setLabel("left", "mV" if in_mv else "As stored", color=self._theme.ink.name())
        self._plot.setLabel("bottom", "Seconds" if rate_hz else "Samples", color=self._theme.ink.name())
        self._curve.setData(np.arange(len(values)) / (rate_hz or 1), values)
        if len(values) and self._drawn_axis != (rate_hz, len(values)):
            self._drawn_axis, end = (rate_hz, len(values)), len(values) / (rate_hz or 1)
            self._plot.setLimits(xMin=0, xMax=end)
            self._plot.setXRange(0, min(end, _SHOWN_S if rate_hz else _SHOWN_SAMPLES), padding=0)

    def _say(self, text: str, caution: bool) -> None:
        self._message.setText(text)
        ink, paper = self._theme.caution.name(), self._theme.caution_paper.name()
        self._message.setStyleSheet(f"QLabel {{ color: {ink}; background: {paper}; }}" if caution else "")


def _number(edit: QLineEdit) -> float:
    """Return the typed number; NaN for none, and for `1,000`, which may mean a thousand or one."""
    text = edit.text().strip().replace("−", "-")
    whole, comma, fraction = text.partition(",")
    try:
        return math.nan if comma and len(fraction) == 3 and int(whole) else float(text.replace(",", "."))
    except ValueError:
        return math.nan
