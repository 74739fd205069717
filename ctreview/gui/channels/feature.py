"""Choosing other channels to show under the one that is reviewed."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QListWidget, QListWidgetItem

from ctreview.formats.recordings import Recording, open_recording
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import plain_label
from ctreview.review.audit.channels import OtherChannel, read_other_channel

_MOST_CHANNELS = 8
_JOB = "channels"


class ChannelsFeature(Feature):
    def actions(self) -> Actions:
        return {Section.BANDS: [Action("other_channels", "&Other channels…", self.choose)]}

    def choose(self) -> None:
        handle = self._session.handle
        if path := handle.audit.signal.path:
            raw = handle.audit.review.stored.signal_choices.raw
            self._session.worker.submit(
                _JOB, partial(open_recording, path, raw), partial(self._ask, handle), self._tell
            )

    def _ask(self, handle: ReviewHandle, recording: Recording) -> None:
        if handle != self._session.handle:
            return
        names = QListWidget(accessibleName="Channels")
        shown = {each.index for each in self._state.other_channels}
        for index, channel in enumerate(recording.channels):
            item = QListWidgetItem(channel.name, names)
            item.setCheckState(Qt.CheckState.Checked if index in shown else Qt.CheckState.Unchecked)

        def accepted(_: object) -> None:
            ticked = [
                row for row in range(names.count()) if names.item(row).checkState() == Qt.CheckState.Checked
            ]
            choices = handle.audit.review.stored.signal_choices
            if len(ticked) > _MOST_CHANNELS:
                self._session.feed.refused.emit(
                    f"There is room for {_MOST_CHANNELS} channels, so the first are shown."
                )

            def work() -> list[OtherChannel]:
                return [read_other_channel(recording, index, choices) for index in ticked[:_MOST_CHANNELS]]

            self._session.worker.submit(_JOB, work, partial(self._show, handle), self._tell)

        prompt = plain_label("Show these under the detection channel:")
        show_dialog(form_dialog(self._window, "Other channels", prompt, names), accepted)

    def _show(self, handle: ReviewHandle, channels: list[OtherChannel]) -> None:
        if handle == self._session.handle:
            self._state.show_channels(channels)
