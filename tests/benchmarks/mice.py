"""The brief runs, the wide band, long seizures and isolated spikes, on real and simulated signals."""

import numpy as np
from scipy.signal import lfilter, resample_poly

import ctreview as ct
from tests.benchmarks.sensitivity import pooled
from tests.benchmarks.validation import in_words, needed_folder
from tests.detection.mice import clips_in_background, simulated_mouse
from tests.detection.other_animals import DRAWN_HZ, LOOK_ALIKES, SLOT_S, arch, triangle
from tests.recordings import ALL_CONTROLS, Known, compare, gaers, long_seizures, rig, slowed

SEEDS = range(4000, 4004)  # not those on which constants were chosen


def outcome(known, parameters):
    return compare(ct.detect(known.signal, parameters).seizures, known)


def on_simulated_mice(truth, parameters, rate_hz):
    mice = [simulated_mouse(rate_hz, seed, 3600) for seed in SEEDS]
    return in_words(pooled(outcome(Known(mouse.signal, getattr(mouse, truth)), parameters) for mouse in mice))


def weakened(known, gain):
    samples = known.signal.samples_mv - np.median(known.signal.samples_mv)
    for onset_s, offset_s in known.seizures:
        samples[known.signal.sample_count(onset_s) : known.signal.sample_count(offset_s)] *= gain
    return known._replace(signal=ct.Signal(samples, known.signal.rate_hz))


def with_other_spikes(size, rate_hz, slots=80):
    """Made without the project's simulation. Each slot has three triangular spikes and a look-alike."""
    random = np.random.default_rng(SEEDS[0])
    pole = np.exp(-2 * np.pi * 6 / DRAWN_HZ)
    samples = lfilter([np.sqrt(1 - pole**2)], [1, -pole], random.normal(size=slots * SLOT_S * DRAWN_HZ))
    since_s = np.arange(-100, 300) / DRAWN_HZ
    peaks_s = np.ravel(SLOT_S * np.arange(slots)[:, None] + (2, 5, 8)) + random.random(3 * slots)
    for peak_s in peaks_s:
        spike = 0.25 * arch(since_s - 0.03, 0.2) - triangle(since_s, random.uniform(0.01, 0.035))
        samples[round(peak_s * DRAWN_HZ) - 100 :][: len(spike)] += size * spike
    for slot in range(slots):
        room = samples[(slot * SLOT_S + 13) * DRAWN_HZ :][: 8 * DRAWN_HZ]
        room += LOOK_ALIKES[slot % len(LOOK_ALIKES)](random, len(room))
    signal = ct.Signal(resample_poly(samples, rate_hz, DRAWN_HZ), rate_hz)
    return Known(signal, ct.Intervals(peaks_s - 0.05, peaks_s + 0.05))


def table():
    folder = needed_folder()
    for_mice = ct.RhythmParameters.presets()["mouse"].parameters
    wide = ct.RhythmParameters(band_hz=(3, 12))
    long = ct.LongSeizureParameters()
    spikes = ct.SpikeParameters()
    controls = [Known(rig(folder, name), ct.Intervals()) for name in ALL_CONTROLS]
    controls_min = sum(known.signal.duration_s for known in controls) / 60

    def on_controls(parameters):
        result = in_words(pooled(outcome(known, parameters) for known in controls))
        return f"The six controls, {controls_min:.0f} min", result

    yield "Detector", "Signal", "Result"
    for background in ("control-theta-mouse", "control-emg"):
        for kind in ("discharges", "rejected"):
            clips = outcome(clips_in_background(folder, kind, background), for_mice)
            share = f"{clips.found}/{clips.seizures}, {clips.found / clips.seizures:.0%}"
            yield "`mouse`", f"`kcnq3-{kind}` in `{background}`", share
    yield "`mouse`", *on_controls(for_mice)
    yield "`mouse`", "Simulated mice, 250 Hz", on_simulated_mice("seizures", for_mice, 250)
    yield "3 to 12 Hz", "`gaers-s1`", in_words(outcome(gaers(folder), wide))
    yield "3 to 12 Hz", "`gaers-s1`, 1.6 times slower", in_words(outcome(slowed(gaers(folder), 1.6), wide))
    yield "3 to 12 Hz", *on_controls(wide)
    for gain in (1, 0.7, 0.5):
        found = pooled(outcome(weakened(known, gain), long) for known in long_seizures(folder).values())
        onsets, offsets = (", ".join(f"{s:+.1f}" for s in errors_s) for errors_s in found[-2:])
        result = (
            f"{found.found}/4, {found.split} split, {found.false} false; onsets {onsets}; offsets {offsets} s"
        )
        yield "`long`", f"The four real seizures at {gain:.0%} of their size", result
    yield "`long`", "Simulated mice, 250 Hz", on_simulated_mice("convulsions", long, 250)
    for rate_hz in (100, 250, 1000):
        yield "`spikes`", f"Simulated mice, {rate_hz:,} Hz", on_simulated_mice("spikes", spikes, rate_hz)
    for size, rate_hz in ((5, 1000), (7, 1000), (10, 1000), (10, 250), (10, 100)):
        found = outcome(with_other_spikes(size, rate_hz), spikes)
        yield "`spikes`", f"Other simulated spikes of {size} SD, {rate_hz:,} Hz", in_words(found)
    yield "`spikes`", *on_controls(spikes)
