"""Putting a simulated recording and its flawed list together."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.core.simulation.schedule import (
    EASY_LOOK_ALIKES,
    FLATTENING_S,
    LOOK_ALIKES,
    PlannedEvent,
    SeizureRate,
    clear_of,
    daily_rhythm,
    plan_convulsions,
    plan_look_alikes,
    plan_seizures,
    plan_spikes,
)
from ctreview.core.simulation.waves import RAT, Animal, Waves

_NOISE_MV = 0.015
_TYPICAL_SIZE = 9  # a seizure's spikes, in units of the noise
_FADED_SIZE = (0.3, 0.5)  # of a fading seizure's last spike against its first
_CONVULSION_SIZE = (10, 22)  # of its spikes at their height, likewise
_FLATTENED_SIZE = (0.25, 0.7)  # of the background straight after it
_SPIKE_AND_WAVE_S = 0.6
_STATES = ("sleep", "theta")  # the look-alikes that are ordinary EEG, in which spikes occur too
_DRIFT_PERIOD_S = 1800
_DRIFT_SPREAD = 0.15
_CHUNK = (1 << 18) - 1  # just under a length that is quick to transform
_MISTAKEN_FOR_SEIZURES = ("knock", "slow burst", "theta", "chewing", "scratching")


@dataclass(frozen=True)
class Simulation:
    signal: Signal
    seizures: Intervals  # the truth
    annotations: Intervals  # the truth, with errors planted
    errors: Intervals  # where they are, labelled "omitted", "spurious" or "late onset"
    look_alikes: Intervals  # labelled "sleep", or as in `schedule.LOOK_ALIKES`
    convulsions: Intervals  # the truth; `seizures` has only the spike-wave discharges
    spikes: Intervals  # the truth, each as the 0.1 s around its peak


@dataclass(frozen=True)
class Drug:
    dose_s: float
    size: float = 1  # of the discharges after the dose, against those before
    slowing: float = 1  # the factor by which their period grows


def simulate(
    seed: int,
    duration_s: float,
    gain: float = 1,
    *,
    rate_hz: float = 1000,
    animal: Animal = RAT,
    seizures_per_hour: SeizureRate = daily_rhythm,
    easy: bool = False,
    convulsion_count: int = 0,
    spikes_per_hour: float = 0,
    drug: Drug | None = None,
) -> Simulation:
    """Simulate spike-wave discharges among their look-alikes, under a gain that drifts.

    Args:
        seed: The same arguments give the same recording.
        duration_s: Its length. It takes little more memory than its samples.
        gain: Scales the samples.
        rate_hz: Samples a second.
        animal: `RAT`, or `MOUSE`, whose discharges are brief, have narrow spikes and fade out.
        seizures_per_hour: Gives the rate for an array of seconds from the start, or one rate for all.
        easy: Evenly spread seizures that are neither brief nor fading, no drift, and no sleep, spindles,
            theta, chewing or scratching.
        convulsion_count: How many convulsive seizures there are, each followed by flat EEG.
        spikes_per_hour: How many isolated spikes fall due. Those near a seizure or an artefact are dropped.
        drug: What becomes of the discharges after a dose. It changes neither their times nor their lengths.

    Example:
        >>> halved = simulate(1, 600, rate_hz=200, seizures_per_hour=lambda s: daily_rhythm(s) / 2)
        >>> halved.signal.length
        120000
    """
    random = np.random.default_rng(seed)
    seizures = plan_seizures(random, duration_s, seizures_per_hour, animal, easy)
    convulsions = plan_convulsions(random, duration_s, convulsion_count)
    with_flattening = [each._replace(offset_s=each.offset_s + FLATTENING_S) for each in convulsions]
    seizures = clear_of(seizures, with_flattening)
    taken = sorted(seizures + with_flattening)
    kinds = dict(EASY_LOOK_ALIKES if easy else LOOK_ALIKES)
    if spikes_per_hour:  # these would be spikes that the truth does not list
        del kinds["interictal spikes"]
    look_alikes = plan_look_alikes(random, duration_s, taken, kinds, easy)
    taken += [each for each in look_alikes if each.label not in _STATES]
    spikes = clear_of(plan_spikes(random, duration_s, spikes_per_hour), taken)
    sizes = random.lognormal(np.log(_TYPICAL_SIZE), 0.27, len(seizures))
    marked, errors = _annotate(random, seizures, sizes, look_alikes)
    rhythm_hz = random.uniform(*animal.rhythm_hz)
    waves = Waves(random, rate_hz)

    samples = _background(waves, round(duration_s * rate_hz))
    for (onset_s, offset_s, _), size in zip(seizures, sizes, strict=True):
        report_progress("Simulating seizures", onset_s / duration_s)
        fades = not easy and random.random() < animal.fading_share
        last_size = random.uniform(*_FADED_SIZE) if fades else 1
        effect = drug if drug and onset_s >= drug.dose_s else Drug(0)
        wave = waves.discharge(offset_s - onset_s, animal, rhythm_hz / effect.slowing, last_size)
        wave *= size * effect.size
        _add(samples, round(onset_s * rate_hz), wave)
    for event in look_alikes:
        report_progress("Simulating look-alikes", event.onset_s / duration_s)
        _add(samples, round(event.onset_s * rate_hz), _look_alike(waves, event, animal, rhythm_hz))
    for convulsion in convulsions:
        _add_convulsion(samples, waves, convulsion)
    for spike in spikes:
        _add_spike(samples, waves, (spike.onset_s + spike.offset_s) / 2)
    _amplify(samples, waves, _NOISE_MV * gain, 0 if easy else _DRIFT_SPREAD)

    signal = Signal(samples, rate_hz, channel="Simulated EEG")
    return Simulation(signal, *map(_intervals, (seizures, marked, errors, look_alikes, convulsions, spikes)))


def _annotate(
    random: np.random.Generator, seizures: list[PlannedEvent], sizes: Floats, look_alikes: list[PlannedEvent]
) -> tuple[list[PlannedEvent], list[PlannedEvent]]:
    """Return the list that a hurried person would make, and its errors."""
    marked = []
    errors = []
    for seizure, size in zip(seizures, sizes, strict=True):
        mark = PlannedEvent(
            seizure.onset_s + random.normal(0, 0.08), seizure.offset_s + random.normal(0, 0.12)
        )
        fate = random.random()
        if fate < 0.15 and size < _TYPICAL_SIZE:  # people overlook the smaller ones
            errors.append(seizure._replace(label="omitted"))
        elif fate > 0.95 and seizure.offset_s - seizure.onset_s > 5:
            marked.append(mark._replace(onset_s=seizure.onset_s + random.uniform(1.5, 3)))
            errors.append(seizure._replace(label="late onset"))
        else:
            marked.append(mark)
    for onset_s, offset_s, label in look_alikes:
        if label in _MISTAKEN_FOR_SEIZURES and random.random() < 0.08:
            marked.append(PlannedEvent(onset_s, offset_s))
            errors.append(PlannedEvent(onset_s, offset_s, "spurious"))
    return marked, errors


def _look_alike(waves: Waves, event: PlannedEvent, animal: Animal, rhythm_hz: float) -> Floats:
    length_s = event.offset_s - event.onset_s
    if event.label == "interictal spikes":
        return waves.random.uniform(5, 9) * waves.discharge(length_s, animal, rhythm_hz)
    draw = {
        "sleep": waves.sleep,
        "spindle": waves.spindle,
        "theta": waves.theta,
        "slow burst": waves.slow_burst,
        "chewing": waves.chewing,
        "scratching": waves.scratching,
        "knock": waves.knock,
    }
    return draw[event.label](length_s)


def _add_convulsion(samples: Samples, waves: Waves, convulsion: PlannedEvent) -> None:
    """Add the seizure, and flatten the background after it."""
    start = round(convulsion.onset_s * waves.rate_hz)
    size = waves.random.uniform(*_CONVULSION_SIZE)
    wave = size * waves.convulsion(convulsion.offset_s - convulsion.onset_s)
    _add(samples, start, wave)
    following = samples[start + len(wave) :][: round(FLATTENING_S * waves.rate_hz)]
    following *= np.linspace(waves.random.uniform(*_FLATTENED_SIZE), 1, len(following))


def _add_spike(samples: Samples, waves: Waves, peak_s: float) -> None:
    """Add a spike that stands out from the EEG around it, and so is larger in sleep."""
    around = samples[round((peak_s - 2) * waves.rate_hz) : round((peak_s + 2) * waves.rate_hz)]
    size = waves.random.lognormal(np.log(_TYPICAL_SIZE), 0.27) * around.std()
    start = round((peak_s - _SPIKE_AND_WAVE_S / 2) * waves.rate_hz)
    _add(samples, start, size * waves.spike(_SPIKE_AND_WAVE_S))


def _background(waves: Waves, count: int) -> Samples:
    samples = np.empty(count, dtype=np.float32)
    for start in range(0, count, _CHUNK):
        report_progress("Simulating the background", start / count)
        samples[start : start + _CHUNK] = waves.background(_CHUNK)[: count - start]
    return samples


def _add(samples: Samples, start: int, wave: Floats) -> None:
    samples[start : start + len(wave)] += wave


def _amplify(samples: Samples, waves: Waves, unit_mv: float, drift_spread: float) -> None:
    """Scale the samples to mV in place, with a gain that takes one small step a second."""
    second = round(waves.rate_hz)
    starts = np.arange(0, len(samples), second)
    gains = unit_mv * waves.wander(starts / waves.rate_hz, _DRIFT_PERIOD_S, drift_spread)
    whole = len(samples) // second
    by_second = samples[: whole * second].reshape(whole, second)
    by_second *= gains[:whole, None].astype(np.float32)
    samples[whole * second :] *= np.float32(gains[-1])


def _intervals(events: list[PlannedEvent]) -> Intervals:
    onsets_s, offsets_s = np.round(np.reshape([event[:2] for event in events], (-1, 2)).T, 3)
    return Intervals(onsets_s, offsets_s, labels=[event.label for event in events if event.label])
