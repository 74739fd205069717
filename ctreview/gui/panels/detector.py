"""The detector's parameters, and the conditioning that comes before it."""

from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QComboBox, QWidget

from ctreview.core.conditioning import TARGET_RATE_HZ
from ctreview.core.errors import InputError
from ctreview.detection.parameters import PRESETS, Parameters
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.gui.panels.fields import Choice, NumberField, add_row, form_of, switch
from ctreview.gui.session import Session
from ctreview.gui.viewer.viewport import Viewport
from ctreview.study.parameter_sets import saved_names

_METHODS = {Parameters.method: "Critical transition", SpikeWaveParameters.method: "Spike-wave procedure"}
_PRESET_TITLES = {
    "auto": "auto: fitted to the noise",
    "general": "general: the paper's own set",
    "P1": "P1: 1 s of seizure, 0.7 s of quiet",
    "P2": "P2: 1 s of seizure, 2 s of quiet",
    "P3": "P3: the same as general",
}
# The name, unit, step (0 follows the value), meaning of 0, and tooltip of each parameter
_FIELDS = {
    "alpha": (
        "Upper level α",
        "mV",
        0,
        "",
        "A seizure can start where the signal rises above ±α. β moves with it.",
    ),
    "beta": ("Lower level β", "mV", 0, "", "A seizure can end where the signal falls within ±β."),
    "tau_s": (
        "Seizure τs",
        "s",
        0.5,
        "",
        "How long large fluctuations must last. A seizure can be up to τw shorter.",
    ),
    "tau_ns": ("Quiet τns", "s", 0.5, "", "How long the signal must stay within ±α to end a seizure."),
    "tau_w": ("Window τw", "s", 0.1, "", "Every window of this length must reach beyond ±β at the onset."),
    "step": ("Window step", "s", 0.01, "1 sample", "How far the window moves at a time. 0 is one sample."),
    "xi": (
        "Artefact jump ξ",
        "mV",
        0,
        "off",
        "A jump this large between two samples marks an artefact. 0 is off.",
    ),
    "sd": ("Threshold", "SD", 0.5, "", "How many standard deviations of the baseline a spike must pass."),
}
_USUAL_BAND_HZ = 1.0, 40.0


class DetectorPanel(QWidget):
    def __init__(self, session: Session, viewport: Viewport) -> None:
        super().__init__()
        self._session, self._form = session, form_of(self)
        self.method, self.preset = Choice(_METHODS, self._choose_method), Choice({}, session.use_preset)
        self.preset.setPlaceholderText("Own values; choose a preset…")
        for choice, name, tip in (
            (self.method, "Detector", "Which of the two detectors runs."),
            (
                self.preset,
                "Preset",
                "Replaces the values below. auto scales the paper's set to this recording.",
            ),
        ):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setAccessibleName(name)
            choice.setToolTip(tip)
            self._form.addRow(choice)
        self.fields = {}
        for name, (title, unit, step, off, tip) in _FIELDS.items():
            self.fields[name] = NumberField(unit, partial(self._edit, name), step=step, off=off)
            add_row(self._form, title, self.fields[name], tip)
        self.flipped = switch("Spikes point up", "Look for upward crossings.", partial(self._edit, "flipped"))
        self.baseline = switch(
            "Baseline from this view",
            "Measure the baseline on what is in view now, which should be quiet. "
            "Otherwise, on the whole recording.",
            lambda on: self._edit("baseline_s", (viewport.start_s, viewport.stop_s) if on else None),
        )
        self._form.addRow(self.flipped)
        self._form.addRow(self.baseline)
        self.list_presets()
        session.wanted_changed.connect(self._display)

    def list_presets(self) -> None:
        self.preset.offer({name: _PRESET_TITLES.get(name, name) for name in (*PRESETS, *saved_names())})
        self.preset.display(None)

    def _choose_method(self, method: str) -> None:
        wanted = self._session.wanted
        if method == SpikeWaveParameters.method != wanted.method:
            self._session.set_parameters(SpikeWaveParameters(conditioning=wanted.conditioning))
        elif method != wanted.method:
            self._session.use_preset("auto")

    def _edit(self, name: str, value: Any) -> None:
        wanted = self._session.wanted
        try:
            if name == "alpha":
                self._session.set_parameters(wanted.with_level(value))
            else:
                value = (value or None) if name in ("step", "xi") else value
                self._session.set_parameters(replace(wanted, **{name: value}))
        except InputError as error:
            self._session.refused.emit(str(error))
            self._display()

    def _display(self) -> None:
        wanted = self._session.wanted
        self.method.display(wanted.method)
        self.preset.display(self._session.preset)
        for name, field in self.fields.items():
            field.display(getattr(wanted, name, None))
        for name, widget in (*self.fields.items(), ("flipped", self.flipped), ("baseline_s", self.baseline)):
            if widget.isHidden() == hasattr(wanted, name):
                self._form.setRowVisible(widget, hasattr(wanted, name))
        if isinstance(wanted, SpikeWaveParameters):
            self.flipped.setChecked(wanted.flipped)
            self.baseline.setChecked(wanted.baseline_s is not None)
            span = "{:.0f}–{:.0f} s".format(*wanted.baseline_s) if wanted.baseline_s else "this view"
            self.baseline.setText(f"Baseline from {span}")


class ConditioningPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, form = session, form_of(self)
        self.baseline = switch(
            "Remove the baseline",
            "Subtract a centred 1 s moving mean.",
            lambda on: self._edit(remove_baseline=on),
        )
        self.downsample = switch(
            "Average down to 1 kHz",
            "The paper's thresholds are for 1 kHz.",
            lambda on: self._edit(downsample=on),
        )
        self.band = switch("Band-pass", "A zero-phase filter, so that no onset moves.", self._switch_band)
        self.notch = NumberField("Hz", lambda hz: self._edit(notch_hz=hz or None), step=10, off="off")
        self.low, self.high = (NumberField("Hz", self._edit_band, step=step) for step in (0.5, 5))
        form.addRow(self.baseline)
        form.addRow(self.downsample)
        add_row(form, "Notch", self.notch, "Removes mains hum: 50 or 60 Hz. 0 is off.")
        form.addRow(self.band)
        add_row(form, "Low edge", self.low, "The band-pass removes what is slower than this.")
        add_row(form, "High edge", self.high, "The band-pass removes what is faster than this.")
        session.wanted_changed.connect(self._display)

    def _switch_band(self, on: bool) -> None:
        self._edit(band_hz=(self.low.value(), self.high.value()) if on else None)

    def _edit_band(self, _: float) -> None:
        self._switch_band(True)

    def _edit(self, **steps: Any) -> None:
        wanted = self._session.wanted
        try:
            self._session.set_parameters(replace(wanted, conditioning=replace(wanted.conditioning, **steps)))
        except InputError as error:
            self._session.refused.emit(str(error))
            self._display()

    def _display(self) -> None:
        conditioning = self._session.wanted.conditioning
        self.baseline.setChecked(conditioning.remove_baseline)
        self.downsample.setChecked(conditioning.downsample)
        self.downsample.setEnabled(
            conditioning.downsample or self._session.audit.signal.rate_hz > TARGET_RATE_HZ
        )
        self.notch.display(conditioning.notch_hz)
        self.band.setChecked(conditioning.band_hz is not None)
        for field, edge_hz in zip((self.low, self.high), conditioning.band_hz or _USUAL_BAND_HZ, strict=True):
            field.display(edge_hz)
