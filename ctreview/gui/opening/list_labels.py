"""Ticking the labels of a list that are taken in, and giving each its type of event."""

from collections.abc import Callable

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QListWidget,
    QListWidgetItem,
)

from ctreview.core.event_types import ARTEFACT, BUILT_IN_TYPES, SEIZURE, in_order
from ctreview.formats.annotations.event_types import AS_TYPE
from ctreview.formats.annotations.preview import Preview
from ctreview.formats.words import type_of_label
from ctreview.gui.opening.list_tables import SHOWN_ROWS, shortened


class LabelFields:
    """The `ticks`, one for each label, and the `type_box` of the selected one. A form lays them out."""

    def __init__(self, chosen: Callable[[list[str]], None], *, for_exclusions: bool) -> None:
        self._chosen = chosen
        self._for_exclusions = for_exclusions
        self._preview = Preview()
        self._chosen_types: dict[str, str] = {}  # by the label
        self.ticks = QListWidget()
        self.ticks.itemChanged.connect(self._choose_labels)
        self.ticks.currentRowChanged.connect(self._show_type)
        self.type_box = QComboBox(editable=True)
        self.type_box.setToolTip(
            "The type of event that the selected label means. Type a name for one of your own."
        )
        self.type_box.textActivated.connect(self._choose_type)

    @property
    def asks_for_type(self) -> bool:
        return self.ticks.currentItem() is not None and not self._for_exclusions

    def display(self, preview: Preview, *, is_unticked: bool) -> None:
        self._preview = preview
        # The ticked ones come first if there are too many, so that no tick is lost.
        labels = list(preview.label_counts)
        if len(labels) > SHOWN_ROWS:
            labels.sort(key=lambda label: label not in preview.chosen_labels)
        row = self.ticks.currentRow()
        with QSignalBlocker(self.ticks):
            self.ticks.clear()
            for label in labels[: len(preview.chosen_labels) + SHOWN_ROWS]:
                self.ticks.addItem(self._item(label, label in preview.chosen_labels and not is_unticked))
            self.ticks.setCurrentRow(row)
        self._show_type()

    def _item(self, label: str, is_ticked: bool) -> QListWidgetItem:
        name = self._preview.label_types.get(label, SEIZURE)
        meaning = "" if name == SEIZURE else f": {name}"
        count = self._preview.label_counts[label]
        item = QListWidgetItem(f"{shortened(label) or 'No label'} ({count:,}){meaning}")
        item.setData(Qt.ItemDataRole.UserRole, label)
        item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        return item

    def _choose_labels(self) -> None:
        items = map(self.ticks.item, range(self.ticks.count()))
        ticked = [_label_of(item) for item in items if item.checkState() == Qt.CheckState.Checked]
        types = {label: self._type_of(label) for label in ticked}
        is_plain = self._for_exclusions or all(
            name == SEIZURE and type_of_label(label) in (SEIZURE, None) for label, name in types.items()
        )
        self._chosen([label if is_plain else f"{label}{AS_TYPE}{name}" for label, name in types.items()])

    def _choose_type(self, name: str) -> None:
        if (item := self.ticks.currentItem()) and name.strip():
            self._chosen_types[_label_of(item)] = name
            with QSignalBlocker(self.ticks):
                item.setCheckState(Qt.CheckState.Checked)
            self._choose_labels()

    def _type_of(self, label: str) -> str:
        name = self._chosen_types.get(label) or self._preview.label_types.get(label) or type_of_label(label)
        return SEIZURE if name in (None, ARTEFACT) else str(name)

    def _show_type(self) -> None:
        if item := self.ticks.currentItem():
            self.type_box.clear()
            self.type_box.addItems(in_order([*BUILT_IN_TYPES, *self._preview.events]))
            self.type_box.setCurrentText(self._type_of(_label_of(item)))


def _label_of(item: QListWidgetItem) -> str:
    return item.data(Qt.ItemDataRole.UserRole)
