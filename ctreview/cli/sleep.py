"""The command `sleep`, which proposes states of vigilance."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctreview.cli import options
from ctreview.cli.terminal import print_or_write
from ctreview.core.channel_roles import ChannelRole, channels_with_role
from ctreview.core.errors import warn
from ctreview.core.shell import flag
from ctreview.core.states import PROPOSED, STATE_COLUMNS
from ctreview.detection.sleep.staging import NO_SLEEP_FOUND, propose_states
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import Recording, open_recording
from ctreview.review.montage.animal import AnimalChannels
from ctreview.review.opening.montages import montage_beside
from ctreview.sources.guard import check_output, csv_kind
from ctreview.sources.loader import load
from ctreview.sources.source import Source

_STATES = csv_kind("states", STATE_COLUMNS)


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("sleep", description="Propose bouts of wake, NREM and REM.")
    parser.set_defaults(run=_sleep)
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    parser.add_argument(
        "--emg", metavar="NAME", help="the EMG (default: the montage's); with none, only NREM is proposed"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    options.add_recording_flags(parser)


def _sleep(arguments: argparse.Namespace) -> str:
    if arguments.output:
        check_output(arguments.output, _STATES, [arguments.recording])
    choices = SignalChoices(**options.signal_flags(arguments))
    recording = open_recording(arguments.recording, raw=choices.raw)
    emg_index = None if arguments.emg is None else recording.find_channel(arguments.emg, "--emg")
    if choices.channel is None:
        choices = replace(choices, channel=_only_eeg(recording, emg_index))
    source = Source(arguments.recording, choices)
    eeg = load(source).signal
    reader, montage = montage_beside(source, eeg)
    if traces := reader.with_emg(montage, arguments.emg).with_role(ChannelRole.EMG):
        emg = reader.read_unfiltered(traces[0])
        states = propose_states(eeg, emg.signal, emg.delay_s)
    else:
        _suggest_emg(reader.animal)
        states = propose_states(eeg)
    if not states:
        warn(NO_SLEEP_FOUND)
    rows = [(*bout, state, PROPOSED) for bout, state in zip(states, states.labels, strict=True)]
    return print_or_write(arguments.output, _STATES, STATE_COLUMNS, rows, "proposed bout")


def _only_eeg(recording: Recording, emg_index: int | None) -> int | None:
    """Return the one channel that is named as an EEG, or else the one beside the EMG, if there is one."""
    names = [channel.name for channel in recording.channels]
    candidates = channels_with_role(names, ChannelRole.EEG) or range(len(names))
    others = [index for index in candidates if index != emg_index]
    return others[0] if len(others) == 1 and recording.own_channel is None else None


def _suggest_emg(animal: AnimalChannels) -> None:
    if indices := channels_with_role(animal.own, ChannelRole.EMG):
        named = flag("--emg", animal.own[indices[0]])
        warn(f"Only NREM is proposed. For wake and REM too, name the EMG: {named}")
