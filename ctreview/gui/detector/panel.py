"""The choice of a detector and its threshold, and the form that is built from the settings it declares."""

from functools import partial
from typing import Any

from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from ctreview.core.errors import InputError
from ctreview.detection.detectors import DETECTORS
from ctreview.detection.parameter_set import presets
from ctreview.detection.settings import Band, Number, Setting, Span
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.viewport import Viewport
from ctreview.gui.widgets.fields import (
    BandField,
    ChoiceBox,
    NumberField,
    add_row,
    faint_label,
    form_of,
    switch,
    tooltip,
)
from ctreview.study.parameter_sets import saved_names


class DetectorBar(QWidget):
    """The two choices that stay in sight."""

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self._feed = feed
        self.method = ChoiceBox(
            {detector: detector.title for detector in DETECTORS}, feed.detector_asked.emit
        )
        self.method.setToolTip("Which detector fills the Algorithm lane")
        self.threshold = NumberField("", lambda level: _edit(feed, feed.wanted.swept.name, level))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for name, field in (("Detector", self.method), ("Threshold", self.threshold)):
            field.setAccessibleName(name)
            row.addSpacing(4)
            row.addWidget(faint_label(name))
            row.addWidget(field)
        feed.wanted_changed.connect(self._display)

    def _display(self) -> None:
        wanted = self._feed.wanted
        setting = next(each for each in wanted.settings if each.name == wanted.swept.name)
        self.method.display(type(wanted))
        self.threshold.setSuffix(f" {wanted.swept.unit}".rstrip())
        self.threshold.setToolTip(tooltip(setting.meaning))
        self.threshold.display(wanted.level)


class DetectorPanel(QWidget):
    def __init__(self, feed: Feed, viewport: Viewport) -> None:
        super().__init__()
        self._feed, self._viewport, self._form = feed, viewport, form_of(self)
        self.preset = ChoiceBox({}, feed.preset_asked.emit)
        self.preset.setPlaceholderText("Own values; choose a preset…")
        self.preset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.preset.setAccessibleName("Preset")
        self.preset.setToolTip("Replaces the values below. auto scales the paper's set to this recording.")
        self._form.addRow(self.preset)
        settings = dict.fromkeys(setting for detector in DETECTORS for setting in detector.settings)
        self._all_fields = {setting: self._add_field(setting) for setting in settings}
        # Where detectors share a name, it stands for the field of the one in use.
        self.fields = {setting.name: field for setting, field in self._all_fields.items()}
        self.list_presets()
        feed.wanted_changed.connect(self._display)

    def list_presets(self) -> None:
        titles = {name: f"{name}: {preset.meaning}" for name, preset in presets().items()}
        self.preset.offer(titles | {name: name for name in saved_names()})
        self.preset.display(None)

    def _add_field(self, setting: Setting) -> QWidget:
        edit = partial(_edit, self._feed, setting.name)
        if isinstance(setting, Number):
            typed = (lambda value: edit(value or None)) if setting.when_none else edit
            field = NumberField(setting.unit, typed, step=setting.step, off=setting.when_none)
            zero = f" 0 is {setting.when_none}." if setting.when_none else ""
            add_row(self._form, setting.title, field, setting.meaning + zero)
            return field
        if isinstance(setting, Band):
            band = BandField(setting.title, edit)
            add_row(self._form, setting.title, band, setting.meaning)
            return band
        if isinstance(setting, Span):
            view = self._viewport
            box = switch(
                setting.title, setting.meaning, lambda on: edit((view.start_s, view.stop_s) if on else None)
            )
        else:
            box = switch(setting.title, setting.meaning, edit)
        self._form.addRow(box)
        return box

    def _display(self) -> None:
        wanted = self._feed.wanted
        self.preset.display(self._feed.preset)
        for setting, field in self._all_fields.items():
            is_in_use = setting in wanted.settings
            if field.isHidden() == is_in_use:
                self._form.setRowVisible(field, is_in_use)
            if is_in_use:
                self.fields[setting.name] = field
                _show_value(field, setting, getattr(wanted, setting.name))


def _edit(feed: Feed, name: str, value: Any) -> None:
    try:
        feed.set_parameters(feed.wanted.with_values(**{name: value}))
    except InputError as error:
        feed.refused.emit(str(error))
        feed.wanted_changed.emit()


def _show_value(field: QWidget, setting: Setting, value: Any) -> None:
    if isinstance(setting, Number | Band):
        field.display(value)
        return
    field.setChecked(bool(value))
    if isinstance(setting, Span):
        span = "{:.0f}–{:.0f} s".format(*value) if value else "this view"
        field.setText(f"{setting.title} from {span}")
