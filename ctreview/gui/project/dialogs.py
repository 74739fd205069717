"""The forms for what is chosen once: the protocol, the columns' roles, and how sessions are found."""

from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtWidgets import QCheckBox, QDialog, QLineEdit, QVBoxLayout, QWidget

from ctreview.core.errors import InputError, collect_warnings
from ctreview.detection.parameter_set import default_set, presets
from ctreview.detection.sought import SOUGHT
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.gui.project.keeper import Amendment
from ctreview.gui.project.window_fields import WINDOW_FIELDS
from ctreview.gui.project.words import ROLE_TITLES
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import (
    ChoiceBox,
    NumberField,
    Scrolling,
    add_row,
    bold,
    faint_label,
    form_of,
    plain_label,
)
from ctreview.project.project import Project
from ctreview.project.protocol import ProjectProtocol
from ctreview.project.settings import ProjectSettings
from ctreview.study.parameter_sets import saved_names, set_named

_AS_IT_IS = ""


class ProtocolDialog(QDialog):
    """The protocol's form, which stays open until what was typed is sound. `protocol` is then the answer."""

    def __init__(self, protocol: ProjectProtocol, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Protocol", minimumWidth=520)
        self.protocol = protocol
        self.sought = ChoiceBox({key: each.title for key, each in SOUGHT.items()}, self._seek)
        self.sought.setPlaceholderText("Not chosen yet")
        self.sought.display(protocol.sought)
        with collect_warnings():  # a damaged file is reported when a set is saved
            names = {name: f"{name}: {each.meaning}" for name, each in presets().items()}
            names |= {name: f"{name} (your own)" for name in saved_names()}
        present = (
            f"As now: {protocol.detector.parameters.title}"
            if protocol.detector
            else "Each review keeps its own"
        )
        self.detector = ChoiceBox({_AS_IT_IS: present, **names}, self._choose_detector)
        self.detector.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._detector_name = _AS_IT_IS
        conditioning = (protocol.detector or default_set()).parameters.conditioning
        self.notch, self.high_pass, self.low_pass = (
            NumberField("Hz", lambda _: None, step=step, off="off") for step in (10, 0.5, 5)
        )
        self.notch.display(conditioning.notch_hz)
        self.high_pass.display(conditioning.band_hz and conditioning.band_hz[0])
        self.low_pass.display(conditioning.band_hz and conditioning.band_hz[1])
        self.channel = QLineEdit(
            protocol.channel or "", placeholderText="the only one, or as the design says"
        )
        self.windows = {
            name: QLineEdit(protocol.windows.as_text().get(name, ""), placeholderText=blank)
            for name, (_, blank, _) in WINDOW_FIELDS.items()
        }
        self.problem = bold(plain_label(wrap=True))
        self._lay_out()

    def accept(self) -> None:
        try:
            self.protocol = self._typed_protocol()
        except InputError as error:
            self.problem.setText(for_window(str(error)))
        else:
            super().accept()

    def _lay_out(self) -> None:
        fields = QWidget()
        form = form_of(fields)
        add_row(form, "Look for", self.sought, "Your answer picks the detector.")
        add_row(form, "Detector", self.detector, "A preset, or a set that you have saved in Settings.")
        add_row(form, "Channel", self.channel, "To detect on, in sessions whose row names none.")
        form.addRow(bold(plain_label("Filters")))
        add_row(form, "Notch", self.notch, "Removes mains hum: 50 or 60 Hz.")
        add_row(form, "High-pass", self.high_pass, "Removes what is slower. Give both edges, or neither.")
        add_row(form, "Low-pass", self.low_pass, "Removes what is faster. Give both edges, or neither.")
        form.addRow(bold(plain_label("Analysis windows, from the dose, such as 0 to 160 min")))
        for name, (label, _, tip) in WINDOW_FIELDS.items():
            add_row(form, label, self.windows[name], tip)
        buttons = DialogButtons(self)
        purpose = faint_label("This holds for every session. A change keeps all decisions.", wrap=True)
        column = QVBoxLayout(self)
        for widget in (purpose, fields, self.problem, buttons):
            column.addWidget(widget)

    def _seek(self, key: str) -> None:
        self.protocol = replace(self.protocol, sought=key)
        self._detector_name = SOUGHT[key].preset
        self.detector.display(self._detector_name)

    def _choose_detector(self, name: str) -> None:
        self._detector_name = name

    def _typed_protocol(self) -> ProjectProtocol:
        detector = set_named(self._detector_name) if self._detector_name else self.protocol.detector
        edges_hz = (self.high_pass.value(), self.low_pass.value())
        if any(edges_hz) and not all(edges_hz):
            raise InputError("Give both the high-pass and the low-pass, or neither.")
        if detector or any(edges_hz) or self.notch.value():
            detector = detector or default_set()
            conditioning = replace(
                detector.parameters.conditioning,
                notch_hz=self.notch.value() or None,
                band_hz=edges_hz if all(edges_hz) else None,
            )
            detector = replace(detector, parameters=replace(detector.parameters, conditioning=conditioning))
        windows = AnalysisWindows.parse(**{name: field.text() for name, field in self.windows.items()})
        channel = self.channel.text().strip() or None
        return replace(self.protocol, detector=detector, channel=channel, windows=windows)


def ask_roles(parent: QWidget, project: Project, amend: Callable[[Amendment], object]) -> None:
    """Ask what each column of the design is."""
    chosen: dict[str, str] = {}
    fields = QWidget()
    form = form_of(fields)
    unsettled = {problem.heading for problem in project.problems}
    for heading, role in project.roles.items():
        box = ChoiceBox(ROLE_TITLES, lambda role, heading=heading: chosen.__setitem__(heading, role))
        box.display(role)
        add_row(form, heading, box, "")
        if heading in unsettled:  # leaving it as it stands is an answer too
            chosen[heading] = role

    def with_roles(present: Project) -> ProjectSettings:
        return replace(present.settings, columns={**present.settings.columns, **chosen})

    prompt = plain_label(
        "What is each column of the design? Up to two factors make up the groups.", wrap=True
    )
    show_dialog(form_dialog(parent, "Columns", prompt, Scrolling(fields)), lambda _: amend(with_roles))


def ask_how_to_find(parent: QWidget, project: Project, amend: Callable[[Amendment], object]) -> None:
    """Ask whether files are joined into sessions, and over how long a pause."""
    joins = QCheckBox("Search the subfolders, and join files that follow one another")
    joins.setChecked(not project.is_flat)
    pause = NumberField("h", lambda _: None, step=1)
    pause.display(project.settings.longest_pause_h)
    pause.setEnabled(joins.isChecked())
    joins.toggled.connect(pause.setEnabled)
    fields = QWidget()
    add_row(form_of(fields), "Longest pause in a session", pause, "Files further apart are two sessions.")
    hint = faint_label(
        "Otherwise each file directly in the folder is a session. No review is lost.", wrap=True
    )

    def answered(_: QDialog) -> None:
        is_flat = not joins.isChecked()
        pause_h = pause.value()
        amend(lambda present: replace(present.settings, flat=is_flat, longest_pause_h=pause_h))

    show_dialog(form_dialog(parent, "Joining files", joins, fields, hint), answered)
