import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, sosfiltfilt

import ctreview as ct


def tone(hz, rate_hz=1000, duration_s=20):
    return np.sin(2 * np.pi * hz * np.arange(duration_s * rate_hz) / rate_hz)


def test_baseline_removal_is_a_centred_mean_of_the_samples_present():
    samples = np.random.default_rng(0).normal(5, 1, 3000).astype(np.float32)
    samples[1000:1030] = np.nan
    expected = samples - pd.Series(samples).rolling(101, center=True, min_periods=1).mean()
    result = ct.Conditioning(remove_baseline=True).apply(ct.Signal(samples, 100))
    np.testing.assert_allclose(result.samples_mv, expected, atol=1e-5)


@pytest.mark.parametrize(("steps", "unwanted_hz"), [({"notch_hz": 50}, 50), ({"band_hz": (1, 40)}, 200)])
def test_a_filter_removes_what_it_should_moves_nothing_and_keeps_gaps(steps, unwanted_hz):
    samples = tone(7) + tone(unwanted_hz)
    samples[1000:1100] = np.nan
    result = ct.Conditioning(**steps).apply(ct.Signal(samples, 1000))
    assert list(result.gaps) == [(1, 1.1)]
    np.testing.assert_allclose(result.samples_mv[5000:15000], tone(7)[5000:15000], atol=0.01)


def test_filtering_in_chunks_leaves_no_seam():
    samples = np.random.default_rng(0).normal(size=1_200_000).astype(np.float32)
    whole = sosfiltfilt(butter(2, (1, 40), "bandpass", fs=1000, output="sos"), samples)
    result = ct.Conditioning(band_hz=(1, 40)).apply(ct.Signal(samples, 1000))
    np.testing.assert_allclose(result.samples_mv[9000:-9000], whole[9000:-9000], atol=1e-5)


def test_averaging_down_keeps_time():
    result = ct.Conditioning(downsample=True).apply(ct.Signal(tone(7, rate_hz=2500), 2500))
    assert (result.rate_hz, result.duration_s) == (1000, 20)
    np.testing.assert_allclose(result.samples_mv, tone(7), atol=0.03)
    assert ct.Conditioning(downsample=True).apply(ct.Signal(tone(7, 500), 500)).rate_hz == 500


def test_impossible_filters_are_refused():
    with pytest.raises(ct.InputError, match="low edge"):
        ct.Conditioning(band_hz=(40, 1))
    with pytest.raises(ct.InputError, match="under 50 Hz"):
        ct.Conditioning(notch_hz=60).apply(ct.Signal(tone(7, 100), 100))
