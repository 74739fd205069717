"""The offer to join files that follow one another, with a timeline for each animal that is named."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings.timeline.text import TIMELINE_SUFFIX, Timeline
from ctreview.gui.widgets.fields import bold, faint_label, plain_label
from ctreview.sources.joining import Series

_NOT_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[.~]|\.$')
_LONGEST_NAME = 80
_MOST_HEIGHT_PX = 380


class _Animals(NamedTuple):
    """The fields of one series."""

    series: Series
    names: list[QLineEdit]  # one a channel
    lists: QComboBox | None  # whose the lists are, where there may be doubt


class JoinDialog(QDialog):
    def __init__(self, folder: Path, found: Sequence[Series], has_lists: bool, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Join files into timelines", minimumWidth=560)
        self._folder, self._animals = folder, list[_Animals]()
        fields = QWidget()
        form = QFormLayout(fields)
        form.setContentsMargins(0, 0, 6, 0)
        for series in found:
            self._add(form, series, has_lists)
        scrolling = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolling.setWidget(fields)
        scrolling.setMinimumHeight(min(fields.sizeHint().height(), _MOST_HEIGHT_PX))
        self.problem = faint_label(wrap=True)
        buttons = QDialogButtonBox(accepted=self.accept, rejected=self.reject)
        self.join_button = buttons.addButton("&Join", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton("Keep the files &apart", QDialogButtonBox.ButtonRole.RejectRole)
        self.join_button.setDefault(True)
        column = QVBoxLayout(self)
        introduction = (
            "These files follow one another. Joined, each animal has one review on one clock, a seizure "
            "across two files stays whole, and later files are added as they come. The files are not changed."
        )
        for widget in (plain_label(introduction, wrap=True), scrolling, self.problem, buttons):
            column.addWidget(widget, widget is scrolling)
        self.name_fields[0].setFocus()
        self._check()

    @property
    def name_fields(self) -> list[QLineEdit]:
        return [field for animals in self._animals for field in animals.names]

    def timelines(self) -> list[Timeline]:
        return [
            Timeline(
                self._path_for(field.text()),
                SignalChoices(channel if series.channels.count(channel) == 1 else index),
                pattern=series.pattern,
                lists=lists is None or lists.currentIndex() == index + 1,
            )
            for series, names, lists in self._animals
            for index, (channel, field) in enumerate(zip(series.channels, names, strict=True))
            if field.text().strip()
        ]

    def _add(self, form: QFormLayout, series: Series, has_lists: bool) -> None:
        heading = plain_label(
            f"{series.pattern}: {counted(len(series.paths), 'file')}, {format_duration(series.duration_s)} "
            f"from {series.start:%Y-%m-%d %H:%M}"
        )
        form.addRow(bold(heading))
        names = []
        for channel in series.channels:
            field = QLineEdit(maxLength=_LONGEST_NAME, accessibleName=f"The animal on {channel}")
            field.setPlaceholderText("The animal's name, or nothing to leave this channel out")
            field.textChanged.connect(self._check)
            form.addRow(plain_label(channel), field)
            names.append(field)
        lists = None
        if has_lists and len(names) > 1:
            lists = QComboBox(accessibleName="Whose the lists are")
            lists.addItems(["none of these animals", *(f"the animal on {name}" for name in series.channels)])
            lists.setCurrentIndex(1)
            form.addRow(plain_label("The files' lists are of"), lists)
        self._animals.append(_Animals(series, names, lists))

    def _path_for(self, name: str) -> Path:
        return self._folder / (name.strip().removesuffix(TIMELINE_SUFFIX) + TIMELINE_SUFFIX)

    def _check(self) -> None:
        names = [name for field in self.name_fields if (name := field.text().strip())]
        problem = next(filter(None, (self._problem_with(name, names) for name in names)), "")
        self.join_button.setEnabled(bool(names) and not problem)
        if not names:
            self.problem.setText("Name at least one animal.")
        else:
            self.problem.setText(problem or f"Writes {', '.join(self._path_for(x).name for x in names)}.")

    def _problem_with(self, name: str, names: list[str]) -> str:
        if odd := _NOT_IN_NAMES.search(name):
            return f"A file cannot have “{odd[0]}” there in its name. Change “{name}”."
        if [each.casefold() for each in names].count(name.casefold()) > 1:
            return f"Two channels are named “{name}”. A timeline has one channel, so tell them apart."
        if os.path.lexists(self._path_for(name)):
            return f"{self._path_for(name).name} is there already. Choose another name."
        return ""
