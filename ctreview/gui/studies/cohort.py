"""The window with the paper's analyses across a folder of recordings."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QLineEdit, QWidget

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.progress import report_progress
from ctreview.detection.parameter_set import presets
from ctreview.gui.studies.window import AnalysisWindow
from ctreview.gui.widgets.asking import ask_choice, tell
from ctreview.gui.widgets.fields import ChoiceBox, switch
from ctreview.scoring.rules import Rules
from ctreview.study.cohort.executors import this_machine
from ctreview.study.cohort.members import members_of
from ctreview.study.cohort.running import run_cohort
from ctreview.study.cohort.summary import Cohort
from ctreview.study.cohort.sweeps import Plan
from ctreview.study.exhibits import Analysis
from ctreview.study.parameter_sets import save_set, saved_names, set_named


class CohortWindow(AnalysisWindow):
    """The window of a cohort's analyses, which run again at each change; finished recordings take no time."""

    sets_changed = pyqtSignal()  # a parameter set was saved

    def __init__(self, folder: Path, rules: Callable[[], Rules], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._folder, self._rules, self.report_start = folder, rules, folder.resolve().parent
        self._cohort: Cohort | None = None
        self.setWindowTitle(f"Cohort {folder.resolve().name}")
        self.preset = ChoiceBox({}, lambda _: self.run())
        self.preset.setMaximumWidth(200)
        self._offer_presets()
        self.add_field(
            "Preset", self.preset, "auto scales the thresholds to each recording; general is the paper's."
        )
        self.channel = QLineEdit()
        self.channel.setPlaceholderText("automatic")
        self.channel.setFixedWidth(100)
        self.channel.editingFinished.connect(
            lambda: self.run() if self.channel.isModified() and self.isVisible() else None
        )
        self.add_field(
            "Channel",
            self.channel,
            "A name, or a number from 0. If empty: the one reviewed, or the only one.",
        )
        self.exclusions = switch(
            "Apply the paper's exclusions",
            "Leave out recordings with 60 seizures or fewer, or over 5% artefact.",
            lambda _: self.run(),
        )
        self.controls.addWidget(self.exclusions)
        self.save_button = self.button(
            "Save general set…", "Keep it as a preset, under a name.", self._ask_for_name
        )
        self.actions_row.addWidget(self.save_button)
        self.run()

    def run(self) -> None:
        folder, preset, rules = self._folder, self.preset.currentText(), self._rules()
        reviewed, apply_exclusions = self.reference_name == "reviewed", self.exclusions.isChecked()
        self.channel.setModified(False)
        flags = {"channel": channel} if (channel := self.channel.text().strip()) else {}

        def work() -> tuple[Cohort, Analysis]:
            plan = Plan(set_named(preset), rules, reviewed=reviewed, signal_flags=flags)
            cohort = Cohort(
                plan,
                run_cohort(members_of(folder, channel=channel or None), plan, this_machine()),
                apply_exclusions=apply_exclusions,
            )
            report_progress("Summing up")
            from ctreview.study.cohort.analysis import analyse_cohort

            return cohort, analyse_cohort(folder, cohort)

        def done(made: tuple[Cohort, Analysis]) -> None:
            self._cohort, analysis = made
            self.save_button.setEnabled(self._cohort.general_set is not None)
            self.display(analysis)
            self.status.setText(analysis.source)
            if not self._cohort.kept:  # the last page says what became of each recording
                self.pages.titles.setCurrentRow(len(analysis.pages) - 1)

        self._cohort = None
        self.save_button.setEnabled(False)
        self.begin()
        self.worker.submit("analysis", work, done, self.fail)

    def save_general_set(self, name: str) -> None:
        if not (self._cohort and self._cohort.general_set):
            return
        try:
            save_set(name, self._cohort.general_set)
        except InputError as error:
            tell(self, "The general set was not saved.", str(error))
            return
        self._offer_presets()
        self.status.setText(f"Saved the general set as the preset “{name}”.")
        self.sets_changed.emit()

    def _offer_presets(self) -> None:
        current = self.preset.currentText()
        self.preset.offer({name: name for name in (*presets(), *_names())})
        self.preset.setCurrentText(current)

    def _ask_for_name(self) -> None:
        prompt = "Name the set. It becomes a preset, for recordings without annotations too."
        ask_choice(self, "Save the general set", prompt, ["", *_names()], self.save_general_set, free=True)


def _names() -> list[str]:
    with collect_warnings():  # a damaged file is reported when a set is saved
        return saved_names()
