"""A timeline as a recording like any other."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache, partial
from pathlib import Path

from ctreview.core.errors import InputError, warn
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.events import Event
from ctreview.formats.recordings.opening import open_recording
from ctreview.formats.recordings.recording import MINUS, Recording, Values
from ctreview.formats.recordings.timeline.known import KnownFile
from ctreview.formats.recordings.timeline.layout import TimelineLayout, first_recording, lay_out
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import read_timeline


def open_file(path: Path) -> Recording:
    return TimelineRecording(path)


class TimelineRecording(Recording):
    """A timeline as a recording, with the channels of its first file."""

    format_name = "Timeline"

    def __init__(self, path: Path, known: Sequence[KnownFile] = ()) -> None:
        super().__init__(path)
        self._timeline = timeline = read_timeline(path)
        self._first = first = first_recording(timeline, timeline.choices.channel)
        self._lay_out = cache(partial(lay_out, timeline, known=known))
        self._own: TimelineLayout | None = None
        self.channels = [replace(each, first_s=0) for each in first.channels]
        self.clock = first.start_time()
        with suppress(InputError):  # a question comes again when the signal is read
            self.own_channel = first.find_channel(timeline.choices.channel)
            self._own = own = self._lay_out(timeline.choices)
            stored = sum(part.stop - part.first for part in own.parts if part.member)
            factor = stored / max(1, first.channels[self.own_channel].sample_count)
            self.channels = [replace(x, sample_count=round(x.sample_count * factor)) for x in self.channels]
            self.clock = own.start_time

    def joined_signal(self, choices: SignalChoices, reviewed_channel: str | None = None) -> Signal:
        """Return its signal. Unless a channel is chosen, `reviewed_channel` overrules the timeline's own."""
        usual = asdict(SignalChoices())
        given = {name: value for name, value in asdict(choices).items() if value != usual[name]}
        if "channel" in given and self._first.find_channel(choices.channel) != self.own_channel:
            given = {"reference": None, **given}
        is_chosen = "channel" in given or "reference" in given
        overrules = not is_chosen and reviewed_channel not in (None, self._own and self._own.channel)
        if overrules:
            channel, _, reference = str(reviewed_channel).partition(MINUS)
            given |= {"channel": channel, "reference": reference or None}
        layout = self._lay_out(replace(self._timeline.choices, **given))
        if overrules:
            warn(
                f"{self.path.name}: its review is of {reviewed_channel}, which was read, though the timeline "
                "no longer names it. Change that line back, or choose the other channel as you open it."
            )
        for message in layout.messages:
            warn(message)
        return TimelineSignal(layout)

    def blocks(self, index: int) -> Iterator[Values]:
        """Yield the values of the first file, for a preview."""
        return self._first.blocks(index)

    def marks(self) -> list[Event]:
        """Return the annotations of all its files, on the timeline's clock."""
        if self._own is None:
            return []
        events, rate_hz = [], self._own.rate_hz
        for part in self._own.parts:
            report_progress("Reading the annotations", part.first / self._own.length)
            own = open_recording(part.member.path).events(part.member.channel) if part.member else []
            shifted = (event._replace(onset_s=event.onset_s + part.position / rate_hz) for event in own)
            events += [event for event in shifted if event.onset_s >= part.first / rate_hz]
        return events
