"""Finding a session's further channels, and reading those that a montage names."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ctreview.core.channel_roles import ChannelRole, propose_role
from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.signal import Signal
from ctreview.formats.recordings import Recording, open_recording
from ctreview.formats.recordings.recording import MINUS
from ctreview.review.assist.activity import ACTIVITY_ROLES, Activity, ActivityLevel, measure_level
from ctreview.review.model.montage import MAIN, Derivation, Montage, MontageTrace
from ctreview.review.montage.animal import animal_channels
from ctreview.review.montage.channels import ChannelSignal, read_channel
from ctreview.review.montage.shown import ShownMontage
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.source import Source


class MontageReader:
    """A reader of the channels beside one signal. It keeps those of the latest montage for the next."""

    def __init__(self, source: Source, signal: Signal, review: StoredReview | None) -> None:
        self.signal = signal
        self._source = source
        self._signals: dict[Derivation, ChannelSignal] = {}
        self._levels: dict[tuple[Derivation, ChannelRole], ActivityLevel | None] = {}
        with collect_warnings():  # they were given when the signal was read
            recording = open_recording(source.path, source.signal_choices.raw)
        self._headers = recording.channels
        self._names = _unique_names(recording)
        channel = source.signal_choices.channel
        if channel is None and source.reviewed_channel and recording.own_channel is not None:
            channel = source.reviewed_channel.partition(MINUS)[0]
        self._main_index = recording.find_channel(channel)
        main = self._names[self._main_index]
        known = self._names_of(recording, review.settings.channels if review else ())
        foreign = self._names_of(recording, review.settings.foreign_channels if review else ())
        if len(self._names) > 1:
            foreign |= self._reviewed_as_others(recording, review) - known
        self.animal = animal_channels(self._names, main, known, foreign)

    def stored_montage(self, review: StoredReview | None) -> Montage | None:
        """Return the review's own montage, or else its project's. None if nobody has chosen one."""
        if review and review.settings.montage:
            return self.animal.kept_of(review.settings.montage)
        if review and review.settings.project_montage:
            return self.animal.fitted(review.settings.project_montage)
        return None

    def named_trace(self, typed: str, flag: str) -> MontageTrace:
        """Return the usual trace of a channel that was named with `flag`."""
        with collect_warnings():
            recording = open_recording(self._source.path, self._source.signal_choices.raw)
        name = self._names[recording.find_channel(typed, flag)]
        if name != self.animal.main and name not in self.animal.further:
            raise InputError(
                f"{self._source.path.name}: “{name}” is another animal's. Name this one's with {flag}."
            )
        return MontageTrace.usual(MAIN if name == self.animal.main else name, propose_role(name))

    def with_emg(self, montage: Montage, typed: str | None) -> Montage:
        """Return the montage with the channel of `--emg` as its only EMG, if one was typed."""
        if typed is None:
            return montage
        trace = replace(self.named_trace(typed, "--emg"), role=ChannelRole.EMG)
        if trace.channel == MAIN:
            raise InputError(
                f"{self._source.path.name}: the EEG and the EMG are one channel. Name another in --emg."
            )
        return Montage((*(each for each in montage.traces if each.role is not ChannelRole.EMG), trace))

    def read_unfiltered(self, trace: MontageTrace) -> ChannelSignal:
        if known := self._signals.get(Derivation(trace.channel, trace.reference)):
            return known
        index = self._index_of(trace.channel)
        reference = None if trace.reference is None else self._index_of(trace.reference)
        return read_channel(self._source, self.signal, self._headers, self._main_index, index, reference)

    def read_trace(self, trace: MontageTrace) -> ChannelSignal:
        if trace.derivation not in self._signals:
            channel = self.read_unfiltered(trace)
            self._signals[trace.derivation] = (
                channel.filtered(trace.filters) if trace.filters.steps else channel
            )
        return self._signals[trace.derivation]

    def read(self, montage: Montage) -> ShownMontage:
        """Read and measure a montage's traces. One that cannot be read is left out, with a warning."""
        signals = {}
        for number, trace in enumerate(montage.traces, 1):
            if trace.is_main:
                continue
            try:
                signals[trace.derivation] = self.read_trace(trace)
            except InputError as error:
                warn(f"Trace {number} ({trace.role or 'other'}) is left out. {error}")  # its name may unblind
        self._signals = dict(signals)
        self._levels = {key: level for key, level in self._levels.items() if key[0] in signals}
        levels = {}
        for name, role in ACTIVITY_ROLES.items():
            traces = [trace for trace in montage.with_role(role) if trace.derivation in signals]
            if measured := list(filter(None, (self._level_of(trace, role) for trace in traces))):
                levels[name] = measured
        return ShownMontage(montage, self.animal, signals, Activity(levels))

    def _level_of(self, trace: MontageTrace, role: ChannelRole) -> ActivityLevel | None:
        key = (trace.derivation, role)
        if key not in self._levels:
            channel = self.read_trace(trace)
            level = measure_level(channel.signal, role, channel.delay_s, is_rectified=channel.is_rectified)
            if level is None:
                warn(f"The {role} channel is flat, so it says nothing about the cases.")
            self._levels[key] = level
        return self._levels[key]

    def _index_of(self, name: str) -> int:
        return self._main_index if name == MAIN else self._names.index(name)

    def _names_of(self, recording: Recording, channels: Iterable[str | int | None]) -> set[str]:
        names = set()
        for channel in channels:
            with suppress(InputError):  # the file no longer has it
                names.add(self._names[recording.find_channel(channel)])
        return names

    def _reviewed_as_others(self, recording: Recording, review: StoredReview | None) -> set[str]:
        """Return the channels of the recording's other reviews, each of which is another animal's."""
        main = self._names[self._main_index]
        names: set[str] = set()
        for path in reviews_of(self._source.path).values():
            with suppress(InputError), collect_warnings():
                other = review if review and path == review.path else read_review(path)
                channels = [other.channel_and_reference[0], *other.settings.channels]
                if main not in (theirs := self._names_of(recording, channels)) and other is not review:
                    names |= theirs
        return names


def _unique_names(recording: Recording) -> list[str]:
    """Return each channel's name, with its index where it has none or shares it."""
    names = [channel.name for channel in recording.channels]
    return [name if name and names.count(name) == 1 else f"{name} #{i}" for i, name in enumerate(names)]
