"""Getting states into a review: from the staging, or from a hypnogram that the reviewer chooses."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import pyqtSignal

from ctreview.core.channel_roles import ChannelRole, channels_with_role
from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.intervals import Intervals
from ctreview.core.states import SLEEP_STATES, time_in
from ctreview.core.timetext import format_duration
from ctreview.detection.sleep.staging import NO_SLEEP_FOUND, propose_states
from ctreview.formats.annotations import ExclusionsUnclear, read_hypnogram
from ctreview.formats.annotations.epochs import EpochLengthNeeded
from ctreview.formats.annotations.hypnograms import StatesUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.recordings import Recording, open_recording
from ctreview.gui.feature.base import Commands
from ctreview.gui.opening.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.states.questions import ask_epoch_length, ask_states_of
from ctreview.gui.widgets.asking import ask_choice, ask_file
from ctreview.review.audit.channels import read_other_channel
from ctreview.review.audit.editor import Editor
from ctreview.review.states import import_states, take_proposal

_JOB = "sleep"
_NO_EMG = "None: propose NREM alone"


class StateProposal(Commands):
    proposed = pyqtSignal(str)  # what to tell the reviewer

    def start(self) -> None:
        handle = self._session.handle
        if path := handle.audit.signal.path:
            work = partial(open_recording, path, handle.audit.review.stored.signal_choices.raw)
            self._session.worker.submit(_JOB, work, partial(self._ask_for_emg, handle), self._tell)

    def _ask_for_emg(self, handle: ReviewHandle, recording: Recording) -> None:
        if handle != self._session.handle:
            return
        names = [channel.name for channel in recording.channels]
        eeg = recording.find_channel(handle.audit.review.stored.signal_choices.channel)
        likely = channels_with_role(names, ChannelRole.EMG)
        # The first is offered: an EMG by its name, or else none.
        indices = [index for index in dict.fromkeys([*likely, None, *range(len(names))]) if index != eeg]
        options = {_NO_EMG if index is None else f"{index}: {names[index]}": index for index in indices}
        if len(options) == 1:
            self._stage(handle, recording, None)
            return
        ask_choice(
            self._window,
            "Propose sleep",
            "Which channel is this animal's EMG? It tells REM from waking.",
            list(options),
            lambda option: self._stage(handle, recording, options[option]),
            free=False,
        )

    def _stage(self, handle: ReviewHandle, recording: Recording, emg_index: int | None) -> None:
        eeg = handle.audit.signal
        choices = handle.audit.review.stored.signal_choices
        channels = "the EEG" if emg_index is None else f"the EEG and {recording.channels[emg_index].name}"

        def work() -> Intervals:
            if emg_index is None:
                return propose_states(eeg)
            emg = read_other_channel(recording, emg_index, choices)
            return propose_states(eeg, emg.signal, emg.delay_s)

        self._session.worker.submit(_JOB, work, partial(self._take, handle, channels), self._tell)

    def _take(self, handle: ReviewHandle, channels: str, states: Intervals) -> None:
        if not states:
            self._session.caution([NO_SLEEP_FOUND])
            return
        self._session.do(lambda editor: take_proposal(editor, states, channels), handle=handle)
        if handle == self._session.handle:
            sleep = time_in(states, *SLEEP_STATES)
            self._state.viewport.frame(*sleep[0])
            self.proposed.emit(
                f"{format_duration(sleep.total_s)} may be sleep. Proposed states are pale in the States "
                "lane; drag or right-click there to correct them. Bouts of sleep are scored unless you "
                "exclude them."
            )


class HypnogramImport(Commands):
    def ask(self) -> None:
        handle = self._session.handle
        choices = handle.audit.review.settings.annotation_choices.lent_to(AnnotationChoices())
        folder = self._state.preferences.recent_folder
        chosen = partial(self._read, handle, choices=choices)
        ask_file(self._window, "Import a hypnogram", folder, [ANNOTATION_FILTER], chosen)

    def _read(self, handle: ReviewHandle, path: Path, choices: AnnotationChoices) -> None:
        signal = handle.audit.signal
        read_again = partial(self._read, handle, path)

        def read_with(**answers: Any) -> None:
            read_again(replace(choices, **answers))

        def done(hypnogram: Intervals) -> None:
            if not hypnogram:
                self._tell(InputError(f"{path.name} names no states. Label its rows wake, NREM or REM."))
                return
            self._session.do(partial(_import, hypnogram, path.name, choices), handle=handle)

        def failed(error: InputError) -> None:
            if isinstance(error, StatesUnclear):
                ask_states_of(self._window, error.labels, lambda items: read_with(labels=items))
            elif isinstance(error, EpochLengthNeeded):
                ask_epoch_length(self._window, error.likely_s, lambda epoch_s: read_with(epoch_s=epoch_s))
            elif isinstance(error, ChoiceNeeded | ExclusionsUnclear):
                ask_annotation_choices(self._window, path, signal, choices, read_again, for_exclusions=True)
            else:
                self._tell(error)

        self._session.worker.submit("hypnogram", partial(read_hypnogram, path, signal, choices), done, failed)


def _import(hypnogram: Intervals, name: str, choices: AnnotationChoices, editor: Editor) -> None:
    """Take in the states. Keep the answers too, since a file beside the recording is read again."""
    review = editor.audit.review
    import_states(editor, hypnogram, name)
    review.remember(exclusion_choices={name: choices, **review.settings.exclusion_choices})
