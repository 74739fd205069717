"""Getting states into a review: from the staging, or from a hypnogram that the reviewer chooses."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import pyqtSignal

from ctreview.core.channel_roles import ChannelRole, propose_role
from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.intervals import Intervals
from ctreview.core.states import SLEEP_STATES, time_in
from ctreview.core.timetext import format_duration
from ctreview.detection.sleep.staging import NO_SLEEP_FOUND, propose_states
from ctreview.formats.annotations import ExclusionsUnclear, read_hypnogram
from ctreview.formats.annotations.epochs import EpochLengthNeeded
from ctreview.formats.annotations.hypnograms import StatesUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.feature.base import Commands
from ctreview.gui.opening.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.states.questions import ask_epoch_length, ask_states_of
from ctreview.gui.widgets.asking import ask_choice, ask_file
from ctreview.review.audit.editor import Editor
from ctreview.review.model.montage import MontageTrace
from ctreview.review.montage.reader import MontageReader
from ctreview.review.montage.shown import channel_names
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import source_of
from ctreview.review.states import import_states, take_proposal

_JOB = "sleep"
_NO_EMG = "None: propose NREM alone"


class StateProposal(Commands):
    proposed = pyqtSignal(str)  # what to tell the reviewer

    def start(self) -> None:
        """Stage with the montage's EMG, or else ask which channel that is."""
        handle = self._session.handle
        signal = handle.audit.signal
        review = handle.audit.review.stored
        if signal.path:
            work = partial(MontageReader, source_of(Request(signal.path), review), signal, review)
            self._session.worker.submit(_JOB, work, partial(self._choose_emg, handle), self._tell)

    def _choose_emg(self, handle: ReviewHandle, reader: MontageReader) -> None:
        if handle != self._session.handle:
            return
        animal = reader.animal
        montage = reader.stored_montage(handle.audit.review.stored)
        chosen = montage.with_role(ChannelRole.EMG) if montage else []
        if chosen or not animal.further:
            self._stage(handle, reader, next(iter(chosen), None))
            return
        names = channel_names(animal, blind=handle.audit.blind)
        likely = [name for name in animal.own if propose_role(name) is ChannelRole.EMG]
        # The first is offered: the animal's own EMG by its name, or else none.
        options = {
            _NO_EMG if name is None else names[name]: name and MontageTrace(name, ChannelRole.EMG)
            for name in (*likely, None, *animal.further)
        }
        ask_choice(
            self._window,
            "Propose sleep",
            "Which channel is this animal's EMG? It tells REM from waking.",
            list(options),
            lambda option: self._stage(handle, reader, options[option] or None),
            free=False,
        )

    def _stage(self, handle: ReviewHandle, reader: MontageReader, trace: MontageTrace | None) -> None:
        eeg = reader.signal
        name = trace and channel_names(reader.animal, blind=handle.audit.blind)[trace.channel]
        channels = f"the EEG and {name}" if trace else "the EEG"

        def work() -> Intervals:
            if trace is None:
                return propose_states(eeg)
            emg = reader.read_unfiltered(trace)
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
        choices = handle.audit.review.settings.annotation_choices.for_another_list()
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
