"""From an opened recording and the user's choices to a `Signal`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.files import PathLike
from ctreview.core.progress import report_progress
from ctreview.core.sample_cache import allocate_samples
from ctreview.core.signal import MAX_RATE_HZ, MIN_RATE_HZ, Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.opening import open_recording
from ctreview.formats.recordings.recording import MINUS, Recording, Run, file_errors
from ctreview.formats.recordings.stand_ins import stand_in_doubt
from ctreview.formats.recordings.units import UNITS, amplitude_doubt, millivolts_per, typical_amplitude

_STEP = 1 << 15  # samples converted at a time: few enough to stay in the processor's cache
_UNIT_REMEDY = f"Give --unit {', '.join(UNITS[:-1])} or {UNITS[-1]}.".replace("µ", "u")


class ScaledChannel(NamedTuple):
    """A channel, and what turns its own unit into the signal's millivolts."""

    channel: int
    factor: float


def read_signal(
    path: PathLike,
    channel: str | int | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    gain: float = 1,
    *,
    reference: str | int | None = None,
    raw: str | None = None,
) -> Signal:
    """Read one channel of a recording in mV, with NaN in its gaps.

    Args:
        path: The recording's file.
        channel: Its name, or its number counted from 0. It is needed if several can be EEG.
        rate_hz: Samples a second. It is needed where the file lacks it, and overrules it elsewhere.
        unit: `V`, `mV`, `uV` or `nV`. Likewise.
        gain: Multiplies the samples.
        reference: A second channel, to subtract from the first.
        raw: For a binary file with no header, the type of its numbers and how many channels take turns
            in it, as in `int16,16`.

    Example:
        >>> ct.read_signal("T2M.edf", channel="EEG 1").rate_hz
        200.0
    """
    recording = open_recording(path, raw)
    choices = SignalChoices(channel, rate_hz, unit, gain, reference, raw)
    if joined := recording.joined_signal(choices):
        return joined
    main, subtracted = choose_channels(recording, choices)
    chosen = recording.channels[main.channel]
    with file_errors(recording.path):
        own_rate_hz, runs = recording.timing(main.channel)
        used_rate_hz = _rate(recording, own_rate_hz, rate_hz)
        samples = _allocate(recording, runs)
        _fill(samples, _pieces(recording, main, runs))
        name = recording.title(main.channel)
        stand_ins = stand_in_doubt(samples, used_rate_hz, chosen, main.factor)
        if subtracted is not None:
            other = recording.channels[subtracted.channel]
            shift = round((other.first_s - chosen.first_s) * (own_rate_hz or 0))
            other_runs = [Run(at + shift, length) for at, length in recording.timing(subtracted.channel).runs]
            _subtract(samples, _pieces(recording, subtracted, other_runs))
            name += MINUS + recording.title(subtracted.channel)
    signal = Signal(
        samples, used_rate_hz, path=recording.path, channel=name, start=recording.start_time(main.channel)
    )
    _check(signal, samples, recording, main.channel, unit)
    if stand_ins:
        warn(f"{signal.name}: {stand_ins}")
    if chosen.unused_gain and gain == 1:
        warn(
            f"{signal.name}: the file's {chosen.unused_gain} was not applied. If the samples still need it, "
            "give the factor to multiply them by with --gain."
        )
    return signal


def choose_channels(
    recording: Recording, choices: SignalChoices
) -> tuple[ScaledChannel, ScaledChannel | None]:
    """Return the channel and its reference. Raises for whatever the headers and the choices leave open."""
    file_name = recording.path.name
    index = recording.find_channel(choices.channel)
    channel = recording.channels[index]
    gain = _number(choices.gain)
    if not 0 < abs(gain) < math.inf:
        raise InputError(f"{file_name}: a gain of {choices.gain} is impossible. Give --gain a number, not 0.")
    if choices.unit and not millivolts_per(str(choices.unit)):
        raise InputError(f"{file_name}: “{choices.unit}” is no unit of voltage. {_UNIT_REMEDY}")
    factor = millivolts_per(choices.unit or channel.unit)
    if factor is None:
        problem = f"its unit “{channel.unit}” is no known voltage" if channel.unit else "it states no unit"
        remedies = [_UNIT_REMEDY, recording.unit_advice] if recording.unit_advice else [_UNIT_REMEDY]
        if not channel.rate_hz and not choices.rate_hz:
            remedies.append("Its rate is not known either: give --rate in Hz.")
        raise ChoiceNeeded(f"{file_name}, channel {channel.name}: {problem}. {' '.join(remedies)}")
    if channel.rate_doubt and choices.rate_hz is None:
        raise ChoiceNeeded(f"{file_name}: {channel.rate_doubt}. Give the right rate with --rate in Hz.")
    _rate(recording, None, channel.rate_hz if choices.rate_hz is None else choices.rate_hz)
    if choices.reference is None:
        return ScaledChannel(index, factor * gain), None
    other_index = recording.find_channel(choices.reference, "--reference")
    other = recording.channels[other_index]
    other_factor = factor if other.unit == channel.unit else millivolts_per(other.unit)
    if other_index == index:
        problem = "it is the same channel"
    elif not math.isclose(other.rate_hz or 0, channel.rate_hz or 0):
        problem = "their rates differ"
    elif other_factor is None:
        problem = "its unit is no known voltage"
    else:
        return ScaledChannel(index, factor * gain), ScaledChannel(other_index, other_factor * gain)
    raise InputError(
        f"{file_name}: “{other.name}” cannot be subtracted from “{channel.name}”: {problem}. "
        "Choose another reference, or none."
    )


def read_beginning(recording: Recording, index: int, count: int) -> Floats:
    """Return up to `count` of a channel's first stored samples, in its own unit."""
    values = np.full(min(count, recording.channels[index].sample_count), np.nan)
    filled = 0
    with file_errors(recording.path):
        for at, piece in _pieces(recording, ScaledChannel(index, 1), [Run(0, len(values))], whole=False):
            filled = at + len(piece)
            values[at:filled] = piece
    return values[:filled]


def _number(value: object) -> float:
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return math.nan


def _rate(recording: Recording, own_hz: float | None, given_hz: float | None) -> float:
    rate_hz = own_hz if given_hz is None else given_hz
    if rate_hz is None:
        raise ChoiceNeeded(f"{recording.path.name}: it states no sampling rate. Give --rate in Hz.")
    if not MIN_RATE_HZ <= _number(rate_hz) <= MAX_RATE_HZ:
        raise InputError(
            f"{recording.path.name}: a rate of {rate_hz} Hz is impossible. "
            f"Give --rate from {MIN_RATE_HZ} to {MAX_RATE_HZ:,.0f} Hz."
        )
    rate_hz = float(rate_hz)
    if own_hz and not math.isclose(own_hz, rate_hz, rel_tol=1e-5):
        warn(f"{recording.path.name}: it states {own_hz:g} Hz, but was read at {rate_hz:g} Hz as asked.")
    return rate_hz


def _allocate(recording: Recording, runs: list[Run]) -> Samples:
    stored = sum(run.length for run in runs)
    if not stored:
        raise recording.damaged("the channel holds no samples")
    count = runs[-1].position + runs[-1].length
    limits.check_limit(recording.path, count, limits.MAX_SAMPLES, "samples in the channel")
    limits.check_limit(recording.path, count - stored, limits.MAX_MISSING_SAMPLES, "samples' worth of gaps")
    return allocate_samples(count)


def _pieces(
    recording: Recording, scaled: ScaledChannel, runs: list[Run], whole: bool = True
) -> Iterator[tuple[int, Floats]]:
    """Yield converted samples with their positions, in order. Each piece overwrites the last."""
    channel = recording.channels[scaled.channel]
    scale, offset = channel.scale * scaled.factor, channel.offset * scaled.factor
    if not (math.isfinite(scale) and math.isfinite(offset) and scale):
        raise recording.damaged(
            f"channel {channel.name} cannot be calibrated: its range is empty or no number"
        )
    blocks, block = recording.blocks(scaled.channel), np.empty(0)
    buffer, done, total = np.empty(_STEP), 0, sum(run.length for run in runs)
    for at, length in runs:
        end = at + length
        while at < end:
            if not len(block):
                report_progress("Reading the recording", done / total)
                following = next(blocks, None)
                if following is None:
                    if whole:
                        raise recording.damaged(f"it ends after {done:,} of its {total:,} samples")
                    return
                block = following
            piece = buffer[: min(_STEP, len(block), end - at)]
            with np.errstate(all="ignore"):
                piece[:] = block[: len(piece)]
                piece *= scale
                if offset:
                    piece += offset
            yield at, piece
            block, at, done = block[len(piece) :], at + len(piece), done + len(piece)


def _fill(samples: Samples, pieces: Iterator[tuple[int, Floats]]) -> None:
    end = 0
    with np.errstate(all="ignore"):
        for at, piece in pieces:
            _blank(samples[end:at])
            end = at + len(piece)
            samples[at:end] = piece


def _subtract(samples: Samples, pieces: Iterator[tuple[int, Floats]]) -> None:
    """Subtract a reference in place. Where it has no sample, the difference has none."""
    end = 0
    with np.errstate(all="ignore"):
        for at, piece in pieces:
            piece, at = piece[max(0, -at) : max(0, len(samples) - at)], max(0, at)
            _blank(samples[end:at])
            end = at + len(piece)
            samples[at:end] -= piece
    _blank(samples[end:])


def _blank(gap: Samples) -> None:
    for at in range(0, len(gap), 1 << 22):
        report_progress("Reading the recording")
        gap[at : at + (1 << 22)] = np.nan


def _check(signal: Signal, samples: Samples, recording: Recording, index: int, unit: str | None) -> None:
    channel = recording.channels[index]
    amplitude_mv = typical_amplitude(samples)
    if math.isnan(amplitude_mv) and np.isnan(np.fmax.reduce(samples)):
        raise InputError(f"{signal.name}: every sample is missing. Choose another channel or file.")
    for note in recording.notes:
        warn(f"{recording.path.name}: {note}")
    if unit and millivolts_per(channel.unit) not in (None, millivolts_per(unit)):
        warn(f"{signal.name}: the file says {str(channel.unit).strip()}, but it was read in {unit} as asked.")
    if abs(channel.first_s) >= 1:
        warn(
            f"{signal.name}: it begins at {channel.first_s:.10g} s of the file's own time. "
            "Times here, and in a separate list of seizures, count from that first sample."
        )
    if doubt := amplitude_doubt(amplitude_mv):
        warn(f"{signal.name}: its {doubt}. Check the unit (--unit) and the amplifier's gain (--gain).")
