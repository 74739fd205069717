"""Mice to test on: a simulated one with three kinds of event, and real clips laid into real background."""

from functools import cache

import numpy as np
from scipy.signal import butter, detrend, resample_poly, sosfiltfilt

import ctreview as ct
from ctreview.core.simulation import MOUSE, simulate
from tests.recordings import Known, rig

CLIP_RATE_HZ = 256
CLIP_EVERY_S = 10


@cache
def simulated_mouse(rate_hz=250, seed=7, duration_s=1800):
    return simulate(
        seed,
        duration_s,
        rate_hz=rate_hz,
        animal=MOUSE,
        seizures_per_hour=lambda _: 40,
        convulsion_count=duration_s // 450,
        spikes_per_hour=500,
    )


def clips(folder, kind):
    with np.load(folder / "mice" / f"kcnq3-{kind}.npz") as stored:
        return [detrend(clip) for clip in np.split(stored["samples"], np.cumsum(stored["lengths"])[:-1])]


def spike_band_sd(samples):
    band = sosfiltfilt(butter(4, (13, 42), "bandpass", fs=CLIP_RATE_HZ, output="sos"), samples)
    return 1.4826 * np.median(abs(band))


def clips_in_background(folder, kind, background="control-theta-mouse"):
    """The "discharges" or the "rejected" clips, in a background that is as large as the rejected ones."""
    control = rig(folder, background)
    centred = control.samples_mv - np.median(control.samples_mv)
    samples = resample_poly(centred, CLIP_RATE_HZ, round(control.rate_hz))
    samples *= np.median([spike_band_sd(clip) for clip in clips(folder, "rejected")]) / spike_band_sd(samples)
    laid = clips(folder, kind)
    samples = np.resize(samples, (len(laid) + 1) * CLIP_EVERY_S * CLIP_RATE_HZ)
    onsets_s = CLIP_EVERY_S * (np.arange(len(laid)) + 0.5)
    for onset_s, clip in zip(onsets_s, laid, strict=True):
        samples[round(onset_s * CLIP_RATE_HZ) :][: len(clip)] = clip
    offsets_s = onsets_s + np.array([len(clip) for clip in laid]) / CLIP_RATE_HZ
    return Known(ct.Signal(samples, CLIP_RATE_HZ), ct.Intervals(onsets_s, offsets_s))
