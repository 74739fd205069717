import numpy as np
import pytest

from ctreview.detection.framing.correlation import correlate, lag_products, thin


def noise(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count).astype(np.float32)


@pytest.mark.parametrize("count", [27, 89, 90, 91, 1000])
def test_filtering_is_numpys_wherever_the_samples_begin(count):
    samples, taps = noise(count + 3), noise(27, seed=1)
    filtered = correlate(samples, taps)
    np.testing.assert_allclose(filtered, np.correlate(samples, taps), atol=1e-5)
    assert correlate(samples[3:], taps).tolist() == filtered[3:].tolist()


@pytest.mark.parametrize(("step", "tap_count"), [(1, 1), (2, 9), (3, 13), (4, 16), (10, 41), (300, 1201)])
def test_thinning_is_numpys_and_a_lost_sample_spreads_only_as_far_as_the_taps(step, tap_count):
    samples, taps = noise(5000), noise(tap_count, seed=1)
    samples[2500] = np.nan
    np.testing.assert_allclose(thin(samples, taps, step), np.correlate(samples, taps)[::step], atol=1e-3)


@pytest.mark.parametrize(("frame", "count"), [(5, 1), (10, 64), (7, 150)])
def test_lag_products_are_the_plain_sums(frame, count):
    pulses, lags, start = noise((count + 12) * frame), np.array([0, 3, 8, 13]), 6 * frame
    places = start + np.arange(count * frame)
    plain = [(pulses[places - lag // 2] * pulses[places - lag // 2 + lag]).reshape(count, -1) for lag in lags]
    np.testing.assert_allclose(lag_products(pulses, start, count, frame, lags), np.sum(plain, 2), atol=1e-5)
