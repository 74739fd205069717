import numpy as np
import pytest
from scipy.signal import butter, resample_poly, sosfiltfilt

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.core.states import time_in
from ctreview.detection.sleep import powers, staging
from ctreview.detection.sleep.staging import propose_states
from tests.lab import read_rows
from tests.recordings import gaers, rig
from tests.sleeping import NIGHT, agreement, by_epoch, eeg_of, emg_of, hypnogram

TRUTH = hypnogram(NIGHT)


def with_slow_waves(*spans_s, rate_hz=200, duration_s=900):
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    samples = np.random.default_rng(0).normal(0, 0.02, len(time_s))
    for onset_s, offset_s in spans_s:
        samples += 0.1 * np.sin(2 * np.pi * 2 * time_s) * ((onset_s <= time_s) & (time_s < offset_s))
    return samples


@pytest.mark.parametrize("rate_hz", [92.593, 200, 1000])
def test_slow_wave_stretches_are_proposed_to_within_an_epoch(rate_hz):
    spans_s = [(0, 60), (302, 421), (800, 900)]
    proposed = propose_states(ct.Signal(with_slow_waves(*spans_s, rate_hz=rate_hz), rate_hz))
    np.testing.assert_allclose(list(proposed), spans_s, atol=4)


def test_a_short_burst_is_not_sleep_and_a_short_arousal_does_not_end_it():
    proposed = propose_states(ct.Signal(with_slow_waves((100, 120), (400, 460), (468, 540)), 200))
    assert list(proposed) == [(400, 540)]


def test_seizures_are_not_taken_for_sleep():
    assert len(propose_states(simulate(1, 900).signal)) == 0


def test_a_long_discharge_that_also_raises_slow_power_is_not_sleep():
    samples = with_slow_waves((300, 400))
    samples[60_000:80_000] += 0.3 * np.sin(2 * np.pi * 7 * np.arange(20_000) / 200)
    assert len(propose_states(ct.Signal(samples, 200))) == 0


@pytest.mark.parametrize("filler", [np.nan, np.inf, 0, 0.3])
def test_missing_or_flat_stretches_do_not_set_the_waking_level(filler):
    samples = with_slow_waves((700, 800))
    # A slower background than white noise, as in real EEG, so that only the rise tells sleep from waking.
    samples += 0.02 * np.sin(2 * np.pi * 3 * np.arange(len(samples)) / 200)
    samples[: 400 * 200] = filler
    assert list(propose_states(ct.Signal(samples, 200))) == [(700, 800)]


@pytest.mark.parametrize(
    "signal",
    [ct.Signal([1, 2, 3], 200), ct.Signal(np.zeros(20_000), 200), ct.Signal(np.full(90_000, np.nan), 200)],
    ids=["shorter than an epoch", "flat", "missing"],
)
def test_nothing_is_proposed_where_nothing_can_be_measured(signal):
    assert len(propose_states(signal)) == 0


def test_a_signal_too_slow_to_hold_the_bands_is_refused():
    with pytest.raises(ct.InputError, match="10 samples a second are too few to stage sleep"):
        propose_states(ct.Signal(eeg_of(NIGHT), 200), ct.Signal(emg_of(NIGHT, 10), 10))


def test_the_emg_tells_rem_from_waking():
    states = propose_states(ct.Signal(eeg_of(NIGHT), 200), ct.Signal(emg_of(NIGHT, 512), 512))
    assert states.labels == TRUTH.labels
    np.testing.assert_allclose(list(states), list(TRUTH), atol=8)


@pytest.mark.parametrize("awake_s", [60, 3400])
def test_a_rare_state_is_found(awake_s):
    bouts = [("wake", awake_s), ("NREM", 3460 - awake_s)]
    states = propose_states(ct.Signal(eeg_of(bouts), 200), ct.Signal(emg_of(bouts), 200))
    np.testing.assert_allclose(list(states), list(hypnogram(bouts)), atol=8)


def test_an_emg_that_begins_later_is_lined_up_and_only_nrem_is_proposed_before_it():
    states = propose_states(ct.Signal(eeg_of(NIGHT), 200), ct.Signal(emg_of(NIGHT)[300 * 200 :], 200), 300)
    assert states.labels == TRUTH.labels[1:]
    np.testing.assert_allclose(list(states), list(TRUTH)[1:], atol=8)


@pytest.mark.parametrize("size_mv", [0, 0.02])
def test_an_emg_that_tells_nothing_leaves_nrem_alone(size_mv):
    emg = ct.Signal(np.random.default_rng(0).normal(0, size_mv, 180_000), 200)
    with pytest.warns(ct.InputWarning, match="only NREM is proposed"):
        assert propose_states(ct.Signal(eeg_of(NIGHT), 200), emg).labels == ("NREM", "NREM")


def test_slow_waves_of_a_moving_animal_are_not_sleep():
    eeg = eeg_of([("wake", 400), ("NREM", 200)])
    assert not propose_states(ct.Signal(eeg, 200), ct.Signal(emg_of([("NREM", 400), ("wake", 200)]), 200))


@pytest.mark.parametrize("size", [3, 9])
def test_discharges_of_a_still_animal_are_neither_nrem_nor_rem(size):
    discharges = [(40, 100), (520, 570)]
    bouts = [("wake", 200), ("NREM", 320), ("wake", 200)]
    stillness = [("wake", 40), ("NREM", 60), ("wake", 100), ("NREM", 370), ("wake", 150)]
    eeg = ct.Signal(eeg_of(bouts, discharges, size=size), 200)
    states = propose_states(eeg, ct.Signal(emg_of(stillness), 200))
    np.testing.assert_allclose(list(time_in(states, "NREM", "REM")), [(200, 520)], atol=8)


def test_deep_sleep_that_also_raises_theta_is_not_taken_for_a_discharge():
    eeg = eeg_of([("wake", 600)])
    eeg[200 * 200 : 400 * 200] += 8 * sosfiltfilt(
        butter(4, 10, fs=200, output="sos"), eeg_of([("NREM", 200)])
    )
    np.testing.assert_allclose(list(propose_states(ct.Signal(eeg, 200))), [(200, 400)], atol=8)


def test_a_brief_discharge_leaves_the_state_as_it_was():
    eeg = ct.Signal(eeg_of(NIGHT, [(100, 110), (300, 312)]), 200)
    assert propose_states(eeg, ct.Signal(emg_of(NIGHT), 200)).labels == TRUTH.labels


def test_chunks_change_nothing(monkeypatch):
    signals = (ct.Signal(eeg_of(NIGHT, rate_hz=92.593), 92.593), ct.Signal(emg_of(NIGHT), 200))
    whole = propose_states(*signals)
    monkeypatch.setattr(powers, "CHUNK_SAMPLES", 5000)
    assert propose_states(*signals) == whole


def test_each_day_has_its_own_levels(monkeypatch):
    monkeypatch.setattr(staging, "DAY_S", TRUTH.total_s)
    emg = np.concatenate([emg_of(NIGHT), 10 * emg_of(NIGHT)])
    states = propose_states(ct.Signal(eeg_of(2 * NIGHT), 200), ct.Signal(emg, 200))
    assert agreement(states, hypnogram(2 * NIGHT)) > 0.95


@pytest.fixture(scope="module")
def scored_mouse(real_data):
    stored = np.load(real_data / "mice/sleep-scored.npz")
    rows = read_rows(real_data / "mice/sleep-scored.csv")
    truth = hypnogram([(row["label"], int(row["offset_s"]) - int(row["onset_s"])) for row in rows])
    return stored["samples"], stored["emg"], truth


@pytest.mark.parametrize(
    ("gain", "rate_hz", "hum_hz"), [(1, 200, 0), (1000, 100, 60), (0.001, 128, 50), (3, 1000, 50)]
)
def test_a_scored_mouse_is_staged_whatever_the_gain_rate_or_hum(scored_mouse, gain, rate_hz, hum_hz):
    def on_another_rig(samples):
        samples = resample_poly(samples, rate_hz, 200)
        hum = 5 * samples.std() * np.sin(2 * np.pi * hum_hz * np.arange(len(samples)) / rate_hz)
        return ct.Signal(gain * (samples + hum), rate_hz)

    eeg, emg, truth = scored_mouse
    assert agreement(propose_states(on_another_rig(eeg), on_another_rig(emg)), truth) >= 0.92
    assert agreement(propose_states(on_another_rig(eeg)), truth, only="NREM") >= 0.88


def test_real_recordings_without_sleep_get_none(scored_mouse, real_data):
    eeg, emg, _ = scored_mouse
    awake = slice(832 * 200, None)
    assert not propose_states(ct.Signal(eeg[awake], 200), ct.Signal(emg[awake], 200))
    assert not propose_states(ct.Signal(eeg[awake], 200))
    assert not propose_states(rig(real_data, "control-theta-mouse"))
    assert not propose_states(gaers(real_data).signal)


@pytest.mark.parametrize("size", [1, 3])
def test_real_discharges_laid_into_the_waking_mouse_are_not_sleep(scored_mouse, real_data, size):
    eeg, emg, truth = scored_mouse
    rat = ct.read_signal(real_data / "gaers/gaers-s1.edf")
    seizures = ct.detect(rat, ct.RhythmParameters()).seizures
    discharges = resample_poly(np.concatenate([rat.between(*each) for each in seizures]), 54, 25)[: 120 * 200]
    eeg = eeg.copy()
    eeg[1000 * 200 : 1120 * 200] += size * eeg.std() * discharges / discharges.std()
    states = propose_states(ct.Signal(eeg, 200), ct.Signal(emg, 200))
    assert set(by_epoch(states, 1352)[250:280]) == {"wake"}
    assert agreement(propose_states(ct.Signal(eeg, 200)), truth, only="NREM") >= 0.88
