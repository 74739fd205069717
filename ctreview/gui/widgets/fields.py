"""The small controls that the panels are made of."""

import html
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PyQt6.QtCore import QEvent, QObject, QSignalBlocker, QSize, Qt, QTimer
from PyQt6.QtGui import QAction, QColor, QPainter, QPaintEvent, QPalette, QValidator, QWheelEvent
from PyQt6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ctreview.gui.widgets.masking import masked

Label = TypeVar("Label", bound=QLabel)

_FIELD_PX = 104
_LEAST_HEIGHT_PX = 60


def tooltip(text: str) -> str:
    """Return the text as a tooltip, with long lines wrapped and nothing taken for HTML."""
    return "<qt>" + html.escape(masked(text)).replace("\n", "<br>") + "</qt>" if text else ""


def plain_label(text: str = "", *, wrap: bool = False) -> QLabel:
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)


def faint_label(text: str = "", *, wrap: bool = False) -> QLabel:
    label = plain_label(text, wrap=wrap)
    label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def bold(label: Label) -> Label:
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


def tint(label: QLabel, colour: QColor) -> None:
    if label.palette().color(label.foregroundRole()) != colour:
        palette = QPalette()
        palette.setColor(label.foregroundRole(), colour)
        label.setPalette(palette)


def action_button(action: QAction) -> QToolButton:
    button = QToolButton(focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName=action.text().replace("&", ""))
    button.setDefaultAction(action)
    return button


def form_of(panel: QWidget) -> QFormLayout:
    form = QFormLayout(panel)
    form.setContentsMargins(8, 4, 8, 4)
    form.setVerticalSpacing(3)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return form


def add_row(form: QFormLayout, name: str, field: QWidget, tip: str) -> None:
    label = plain_label(name)
    field.setAccessibleName(name)
    for widget in (label, field):
        widget.setToolTip(tooltip(tip))
    form.addRow(label, field)


class NumberField(QDoubleSpinBox):
    """A field for a number of any size, in four digits with either decimal mark. Zero can mean `off`."""

    def __init__(self, unit: str, edited: Callable[[float], None], *, step: float = 0, off: str = "") -> None:
        super().__init__(decimals=12, maximum=1e9, keyboardTracking=False, specialValueText=off)
        self.setSuffix(f" {unit}" if unit else "")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFixedWidth(_FIELD_PX)
        if step:
            self.setSingleStep(step)
        else:
            self.setStepType(QAbstractSpinBox.StepType.AdaptiveDecimalStepType)
        self.valueChanged.connect(edited)

    def display(self, value: float | None) -> None:
        if round(value or 0, 12) != self.value():
            with QSignalBlocker(self):
                self.setValue(value or 0)

    def textFromValue(self, value: float) -> str:
        return f"{value:.4g}" if value < 1000 else f"{value:.7g}"

    def valueFromText(self, text: str) -> float:
        typed = text.removesuffix(self.suffix().strip()).strip()
        if typed == self.textFromValue(self.value()):
            return self.value()  # passing through the field must not round it
        try:
            return 0.0 if typed == self.specialValueText() != "" else float(typed.replace(",", "."))
        except ValueError:
            return math.nan

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        readable = self.minimum() <= self.valueFromText(text) <= self.maximum()
        return QValidator.State.Acceptable if readable else QValidator.State.Intermediate, text, position

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:  # scrolling the panel must not change what passes under the mouse
            event.ignore()


class BandField(QWidget):
    """A low and a high frequency, in the room of one `NumberField`."""

    def __init__(self, name: str, edited: Callable[[tuple[float, float]], None]) -> None:
        super().__init__()
        self.low, self.high = (
            NumberField(unit, lambda _: edited((self.low.value(), self.high.value())), step=0.5)
            for unit in ("", "Hz")
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for field, edge, share in ((self.low, "from", 0.4), (self.high, "to", 0.6)):
            field.setAccessibleName(f"{name}, {edge}")
            field.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
            field.setFixedWidth(int(share * _FIELD_PX) - 1)
            row.addWidget(field)
        self.setFixedWidth(_FIELD_PX)

    def display(self, band_hz: tuple[float, float]) -> None:
        self.low.display(band_hz[0])
        self.high.display(band_hz[1])


class ChoiceBox(QComboBox):
    """A drop-down list of values under their titles."""

    def __init__(self, titles: Mapping[Any, str], chosen: Callable[..., None]) -> None:
        super().__init__(focusPolicy=Qt.FocusPolicy.TabFocus)
        self._values: list[object] = []
        self.offer(titles)
        self.activated.connect(lambda position: chosen(self._values[position]))

    def offer(self, titles: Mapping[Any, str]) -> None:
        self.clear()
        self._values = list(titles)
        self.addItems(titles.values())

    def display(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def switch(name: str, tip: str, toggled: Callable[[bool], None]) -> QCheckBox:
    box = QCheckBox(name, focusPolicy=Qt.FocusPolicy.TabFocus, toolTip=tooltip(tip), accessibleName=name)
    box.clicked.connect(toggled)
    return box


class TypingGuard(QObject):
    """A filter that leaves plain keys to the field with the focus. Enter or Esc hands them back to `home`."""

    def __init__(self, home: QWidget) -> None:
        super().__init__(home)
        self._home = home

    def watch(self, root: QWidget) -> None:
        for field in root.findChildren((QAbstractSpinBox, QLineEdit, QComboBox)):
            field.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        kind = event.type()
        if (
            kind == QEvent.Type.ShortcutOverride
            and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            event.accept()
            return True
        if kind == QEvent.Type.KeyPress and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            QTimer.singleShot(0, self._home.setFocus)
        elif kind == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            editor = field if isinstance(field, QLineEdit) else field.findChild(QLineEdit)
            while editor and editor.isUndoAvailable():
                editor.undo()
            self._home.setFocus()
            return True
        return False


class ElidedLabel(QLabel):
    """One line that gives way when there is no room, and shows the rest as its tooltip."""

    def __init__(self, *, faint: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._text = ""
        if faint:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        """Set the text without laying the window out again, as QLabel would."""
        if text != self._text:
            self._text = text
            self.setToolTip(tooltip(text))
            self.setAccessibleName(text)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), line)


class Paragraph(QLabel):
    """Wrapped text that lays the window out again only when it needs another number of lines."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._text = ""

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setAccessibleName(text)
            self._fit()
            self.update()

    def resizeEvent(self, event: QEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.TextFlag.TextWordWrap, self._text)

    def _fit(self) -> None:
        needed = self.fontMetrics().boundingRect(0, 0, self.width(), 0, Qt.TextFlag.TextWordWrap, self._text)
        self.setFixedHeight(needed.height() if self._text else 0)


class Scrolling(QScrollArea):
    """A scroll area that is as large as its panel asks, and scrolls only up and down."""

    def __init__(self, panel: QWidget) -> None:
        super().__init__(
            widgetResizable=True, frameShape=QFrame.Shape.NoFrame, focusPolicy=Qt.FocusPolicy.NoFocus
        )
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(panel)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSizeHint().width(), self.widget().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        width_px = self.widget().minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width()
        return QSize(width_px, _LEAST_HEIGHT_PX)
