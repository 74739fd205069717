import csv
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.scoring.events import event_metrics
from tests.spans import intervals


def literal_smoothing(samples, rate_hz):
    def mean(values, half_width_s):
        half = round(half_width_s * rate_hz)
        return np.array([values[max(0, i - half) : i + half + 1].mean() for i in range(len(values))])

    smoothed = mean(samples.astype(float), 0.01)
    return smoothed - mean(smoothed, 0.1)


def literal_events(samples, rate_hz, threshold_mv):
    """The discharges and the other events, step by step and in exact fractions of a second."""
    times = [
        Fraction(i, rate_hz) for i in range(1, len(samples)) if samples[i] < threshold_mv <= samples[i - 1]
    ]
    events, first = [], 0
    while first + 1 < len(times):
        last = first
        if times[first + 1] - times[first] <= Fraction("0.2"):
            while last + 1 < len(times) and times[last + 1] - times[last] <= Fraction("0.35"):
                last += 1
        if last - first + 1 >= 5:
            if events and times[first] - times[events[-1][1]] < Fraction("0.5"):
                events[-1][1] = last
            else:
                events.append([first, last])
        first = last + 1
    discharges, others = [], []
    for first, last in events:
        if times[last] - times[first] >= Fraction("0.5"):
            in_band = [5 <= 1 / (b - a) <= 12 for a, b in pairwise(times[first : last + 1])]
            kind = discharges if sum(in_band) > 0.75 * len(in_band) else others
            kind.append((float(times[first]), float(times[last])))
    return intervals(*discharges), intervals(*others)


def spike_train(gaps_ms, rate_hz=1000):
    """Two seconds of faint noise, then a downward spike after each gap."""
    starts = 2000 + np.cumsum([0, *gaps_ms])
    samples = np.random.default_rng(0).normal(0, 0.01, starts[-1] + 2000)
    for start in starts:
        samples[start : start + 10] -= 1
    return ct.Signal(samples, rate_hz)


QUIET_START = ct.SpikeWaveParameters(sd=20, baseline_s=(0, 1.5))


def check_against_literal(signal, parameters):
    found = ct.detect(signal, parameters)
    smoothed = found.signal.samples_mv
    if parameters.baseline_s:
        quiet = smoothed[: round(parameters.baseline_s[1] * signal.rate_hz)].astype(float)
        centre, sigma = quiet.mean(), quiet.std()
    else:
        centre = np.median(smoothed)
        sigma = 1.4826 * np.median(np.abs(smoothed - centre))
    expected = literal_events(smoothed.tolist(), round(signal.rate_hz), centre - parameters.sd * sigma)
    assert (found.seizures, found.discharges) == expected
    return found


@pytest.mark.parametrize("rate_hz", [92.593, 200, 1000])
def test_the_smoothing_is_the_two_moving_means(rate_hz):
    signal = ct.Signal(np.random.default_rng(1).normal(3, 1, 1500), rate_hz)
    prepared = ct.SpikeWaveParameters().prepare(signal)
    np.testing.assert_allclose(prepared.samples_mv, literal_smoothing(signal.samples_mv, rate_hz), atol=1e-5)


@settings(max_examples=150)
@given(
    st.lists(
        st.sampled_from([60, 83, 84, 125, 140, 140, 199, 200, 201, 350, 351, 499, 500, 900]), max_size=45
    )
)
def test_spike_trains_on_every_limit_match_the_literal_procedure(gaps_ms):
    check_against_literal(spike_train(gaps_ms), QUIET_START)


@pytest.mark.parametrize("sd", [2, 3.5, 5])
def test_simulated_eeg_matches_the_literal_procedure(sd):
    found = check_against_literal(simulate(3, 200).signal, ct.SpikeWaveParameters(sd=sd))
    assert len(found.seizures) > 0


@pytest.mark.parametrize(
    ("gaps_ms", "discharges", "others"),
    [
        ([140] * 4, 1, 0),
        ([190] * 3, 0, 0),  # four crossings
        ([100] * 4, 0, 0),  # under 0.5 s
        ([300] * 9, 0, 0),  # never starts
        ([60] * 12, 0, 1),  # too fast
        ([140, 140, 140, 300], 0, 1),  # exactly 75% in the band
        ([140] * 5 + [450] + [140] * 5, 1, 0),
        ([140] * 5 + [550] + [140] * 5, 2, 0),
    ],
)
def test_each_rule(gaps_ms, discharges, others):
    found = ct.detect(spike_train(gaps_ms), QUIET_START)
    assert (len(found.seizures), len(found.discharges)) == (discharges, others)


def test_flipping_finds_the_same_in_the_inverted_signal():
    signal = simulate(3, 200).signal
    inverted = ct.detect(ct.Signal(-signal.samples_mv, 1000), ct.SpikeWaveParameters(flipped=True))
    assert len(inverted.seizures)
    assert inverted.seizures == ct.detect(signal, ct.SpikeWaveParameters()).seizures


def test_missing_samples_make_no_event_and_hide_none_elsewhere():
    samples = spike_train([140] * 6 + [3000]).samples_mv.copy()
    samples[4000:5000] = np.nan
    assert len(ct.detect(ct.Signal(samples, 1000), QUIET_START).seizures) == 1


def test_a_baseline_outside_the_recording_is_refused():
    with pytest.raises(ct.InputError, match="baseline from 100 to 110 s"):
        ct.detect(spike_train([140]), ct.SpikeWaveParameters(baseline_s=(100, 110)))


def test_the_sweep_runs_from_2_to_10_by_halves():
    simulation = simulate(3, 200)
    curve = ct.roc(simulation.signal, simulation.seizures, ct.SpikeWaveParameters())
    assert [variant.sd for variant in curve.variants] == list(np.arange(2, 10.5, 0.5))


def test_the_real_gaers_recording(real_data):
    import edfio

    channel = edfio.read_edf(real_data / "gaers/gaers-s1.edf").signals[0]
    with (real_data / "gaers/gaers-s1.csv").open() as file:
        labels = intervals(*[tuple(map(float, row)) for row in list(csv.reader(file))[1:]])
    found = ct.detect(ct.Signal(channel.data, channel.sampling_frequency), ct.SpikeWaveParameters(sd=4))
    events = event_metrics(found.seizures, labels, None)
    assert events.expert_seizures == 16
    assert events.found >= 14
    assert events.detections <= 32
