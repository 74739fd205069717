"""Muscle and movement as evidence."""

import shutil

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.channel_roles import ChannelRole
from ctreview.core.intervals import Intervals
from ctreview.review.assist.activity import Activity, measure_level
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.cases.learning import learn
from ctreview.review.model.actions import LogAction
from ctreview.review.montage.channels import ChannelSignal
from ctreview.review.montage.shown import ShownMontage
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from tests.channels import EMG_RATE_HZ, discharges, muscle, write_animal, write_channels, write_two_animals
from tests.lab import GAERS_UNLABELLED_S, bursts, open_and_close, read_rows, write_edf

SPANS = Intervals([30, 70, 100], [36, 78, 100.1])


def level_of(samples, rate_hz, role=ChannelRole.EMG, delay_s=0):
    channel = ChannelSignal.measured(ct.Signal(samples, rate_hz), "mV", delay_s)
    return measure_level(channel.signal, role, delay_s, is_rectified=channel.is_rectified)


def row_at(rows, time_s):
    return next(
        n for n, row in enumerate(rows) if float(row["onset_s"]) - 3 < time_s < float(row["offset_s"])
    )


@pytest.mark.parametrize(("rate_hz", "gain", "hum_hz"), [(500, 1, 0), (92.593, 1000, 50), (2000, 0.01, 60)])
def test_muscle_is_a_multiple_of_the_mean_whatever_the_rate_gain_hum_or_slow_waves(rate_hz, gain, hum_hz):
    samples = muscle([(30, 36)], rate_hz=rate_hz)
    time_s = np.arange(len(samples)) / rate_hz
    samples += 0.05 * np.sin(2 * np.pi * hum_hz * time_s) + 1
    samples += 0.1 * np.sin(2 * np.pi * 7 * time_s) * (abs(time_s - 74) < 5)
    mean = 1 + 5 * 6 / 180
    levels = level_of(gain * samples, rate_hz).during(SPANS)
    assert levels[:2] == pytest.approx([6 / mean, 1 / mean], rel=0.15)
    assert np.isfinite(levels[2])


def test_a_gap_or_a_dead_lead_gives_no_figure_and_a_late_channel_is_shifted():
    samples = muscle([(20, 26)])
    samples[55 * EMG_RATE_HZ : 75 * EMG_RATE_HZ] = np.nan
    samples[85 * EMG_RATE_HZ : 95 * EMG_RATE_HZ] = 0.02
    levels = level_of(samples, EMG_RATE_HZ, delay_s=10).during(SPANS)
    assert levels[0] > 4 and np.isnan(levels[1:]).all()
    assert level_of(np.zeros(5000), EMG_RATE_HZ) is None


def test_movement_is_read_from_counts_and_from_an_accelerometer():
    counts = np.zeros(180)
    counts[30:36] = 12
    assert level_of(counts, 1, ChannelRole.MOVEMENT).during(SPANS).tolist() == [30, 0, 0]
    tilted = 0.98 + muscle([(30, 36)], rate_hz=50)
    assert level_of(tilted, 50, ChannelRole.MOVEMENT).during(SPANS)[:2] == pytest.approx(
        [5.1, 0.86], rel=0.15
    )


@pytest.mark.parametrize(
    ("event_type", "sought", "direction"),
    [
        ("seizure", None, -1),
        ("seizure", "rat-absences", -1),
        ("seizure", "large-activity", 0),
        ("convulsive", "convulsive", 1),
        ("spike", "spikes", 0),
    ],
)
def test_muscle_speaks_against_an_absence_and_for_a_convulsion(event_type, sought, direction):
    activity = Activity({"muscle": [level_of(muscle([(30, 36)]), EMG_RATE_HZ)]}).seeking(event_type, sought)
    weighed = activity.weigh(np.full(3, 0.5), activity.during(SPANS))
    assert np.sign(weighed - 0.5).tolist() == [direction, 0, 0]


def test_the_command_moves_chewing_down_only_when_it_has_the_emg(tmp_path, command):
    write_animal(tmp_path / "rat.edf")
    eeg, (chewing_s, _) = discharges()
    write_edf(tmp_path / "alone.edf", eeg)
    for name, words in {"with": "rat.edf --emg EMG", "without": "rat.edf"}.items():
        command(f"cases {words} --channel EEG -o {name}.csv")
    command("cases alone.edf -o alone.csv")
    rows, without, alone = (read_rows(tmp_path / f"{name}.csv") for name in ("with", "without", "alone"))
    assert list(rows[0])[-4:] == ["proposed_onset_s", "proposed_offset_s", "muscle", "movement"]
    chewing = rows[row_at(rows, chewing_s + 1)]
    assert row_at(without, chewing_s + 1) < row_at(rows, chewing_s + 1)
    assert float(chewing["likeness"]) > 0.5 > 0.1 > float(chewing["doubt"])
    assert (float(chewing["muscle"]) > 3, chewing["movement"]) == (True, "")
    assert without == alone
    assert "one channel" in command("cases rat.edf --channel EEG --emg EEG", status=2).err
    assert "with --emg" in command("cases rat.edf --channel EEG --emg Neck", status=2).err


def test_a_reviewed_neighbours_emg_is_refused(tmp_path, command):
    open_and_close(write_two_animals(tmp_path / "rack.edf"), signal={"channel": "EEG1"})
    assert "another animal's" in command("cases rack.edf --channel EEG2 --emg EMG1", status=2).err
    command("cases rack.edf --channel EEG2 --emg EMG2 -o second.csv")
    assert max(float(row["muscle"]) for row in read_rows(tmp_path / "second.csv")) > 3


def test_the_model_learns_what_muscle_means_to_this_reviewer(tmp_path):
    spans = [(onset_s, onset_s + 4) for onset_s in range(10, 610, 15)]
    audit = open_audit(Request(write_edf(tmp_path / "rat.edf", bursts(spans, 620))), "AB").audit
    with audit.review:
        audit.change_settings(sought="large-activity")  # of which nothing is assumed
        level = level_of(muscle(spans[::3], 620), EMG_RATE_HZ)
        audit.take_montage(ShownMontage(activity=Activity({"muscle": [level]})))
        moves = np.arange(len(spans)) % 3 == 0
        for verdict, chosen in (("accept", moves), ("reject", ~moves)):
            cases = np.flatnonzero(chosen[:20]).tolist()
            Editor(audit).decide_together(verdict, cases, "page", LogAction.DECIDE_PAGE)
        audit.take_findings(find(audit.signal, audit.parameters, audit.expert, audit.findings))
        model = learn(audit.cases, audit.verdicts, audit.review.history.entries, "AB", None).model
    assert ((model.log_odds(audit.cases.model_inputs) > 0) == moves).all()
    assert "movement" not in model.weights


def test_planted_copies_with_muscle_leave_the_real_discharges_first(real_data, tmp_path, command):
    signal = ct.read_signal(real_data / "gaers" / "gaers-s1.edf")
    listed = ct.read_intervals(real_data / "gaers" / "gaers-s1.csv")
    shutil.copyfile(real_data / "gaers" / "gaers-s1.csv", tmp_path / "planted.csv")
    command(f"cases {real_data / 'gaers' / 'gaers-s1.edf'} -o plain.csv")
    plain = read_rows(tmp_path / "plain.csv")
    taken_s = np.array([[float(row["onset_s"]), float(row["offset_s"])] for row in plain])
    free_s = [
        at for at in range(20, 2500, 40) if not ((taken_s[:, 0] < at + 16) & (taken_s[:, 1] > at - 8)).any()
    ]
    planted = [(at, at + 8) for at in free_s[::3][:10]]
    onset_s = listed.onsets_s[listed.durations_s.argmax()]
    copy = signal.between(onset_s + 1, onset_s + 9)
    samples = signal.samples_mv.copy()
    for at, _ in planted:
        samples[signal.sample_count(at) :][: len(copy)] = copy
    emg = muscle(planted, signal.duration_s + 1, factor=4, rate_hz=4 * signal.rate_hz)[: 4 * len(samples)]
    count = len(samples) // 100 * 100  # whole records
    channels = {"EEG": (samples[:count], 100 / 1.08, "mV"), "EMG": (emg[: 4 * count], 400 / 1.08, "mV")}
    write_channels(tmp_path / "planted.edf", channels, record_s=1.08)

    def last_of_the_six(flags):
        command(f"cases planted.edf --channel EEG {flags} -o queue.csv")
        rows = read_rows(tmp_path / "queue.csv")
        return max(row_at(rows, time_s) for time_s in GAERS_UNLABELLED_S)

    assert len(planted) == 10
    assert last_of_the_six("") >= 10
    assert last_of_the_six("--emg EMG") < 7
