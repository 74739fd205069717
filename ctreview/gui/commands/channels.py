"""Choosing other channels to show under the one that is reviewed."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QListWidget, QListWidgetItem

from ctreview.formats.recordings import Recording, open_recording
from ctreview.gui.commands.base import Commands
from ctreview.gui.dialogs.asking import form_dialog, show_dialog
from ctreview.gui.panels.fields import plain_label
from ctreview.gui.session import Held
from ctreview.review.audit.channels import OtherChannel, read_other_channel

_MOST_CHANNELS = 8
_JOB = "channels"


class ChannelCommands(Commands):
    def choose(self) -> None:
        held = self._session.held
        if path := held.audit.signal.path:
            raw = held.audit.review.stored.signal_choices.raw
            self._session.worker.submit(
                _JOB, partial(open_recording, path, raw), partial(self._ask, held), self._tell
            )

    def _ask(self, held: Held, recording: Recording) -> None:
        if held != self._session.held:
            return
        names, shown = (
            QListWidget(accessibleName="Channels"),
            {each.index for each in self._state.other_channels},
        )
        for index, channel in enumerate(recording.channels):
            item = QListWidgetItem(channel.name, names)
            item.setCheckState(Qt.CheckState.Checked if index in shown else Qt.CheckState.Unchecked)

        def accepted(_: object) -> None:
            ticked = [
                row for row in range(names.count()) if names.item(row).checkState() == Qt.CheckState.Checked
            ]
            choices = held.audit.review.stored.signal_choices
            if len(ticked) > _MOST_CHANNELS:
                self._session.feed.refused.emit(
                    f"There is room for {_MOST_CHANNELS} channels, so the first are shown."
                )

            def work() -> list[OtherChannel]:
                return [read_other_channel(recording, index, choices) for index in ticked[:_MOST_CHANNELS]]

            self._session.worker.submit(_JOB, work, partial(self._show, held), self._tell)

        prompt = plain_label("Show these under the detection channel:")
        show_dialog(form_dialog(self._window, "Other channels", prompt, names), accepted)

    def _show(self, held: Held, channels: list[OtherChannel]) -> None:
        if held == self._session.held:
            self._state.show_channels(channels)
