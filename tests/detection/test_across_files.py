"""A timeline gives exactly what the same samples give in one file, whatever the cache holds."""

import pickle
from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np
import pytest

import ctreview as ct
from ctreview.core import sample_cache
from ctreview.core.signal import CHUNK_SAMPLES
from ctreview.core.simulation import simulate
from ctreview.detection.rhythm.evidence import strength_between
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.formats.recordings.timeline.signals import FileSignal
from ctreview.review.cases.findings import find
from ctreview.scoring.events import overlaps_any
from ctreview.sources.loader import load
from ctreview.sources.source import Source
from tests.detection.mice import simulated_mouse
from tests.timelines import START, noise, write_file, write_timeline

RATE_HZ, DURATION_S = 2000, 6600  # a little over three chunks
CHUNK_S = CHUNK_SAMPLES / RATE_HZ
JOINS_S = [0, 700, round(CHUNK_S) - 1, 4000, 6400, DURATION_S]


@cache
def samples_mv():
    """With a seizure across every join, and across every chunk's end."""
    simulation = simulate(3, 600, rate_hz=RATE_HZ)
    samples = np.resize(simulation.signal.samples_mv, DURATION_S * RATE_HZ) * np.float32(0.9)
    onset_s, _ = max(simulation.seizures, key=lambda span: span[1] - span[0])
    for middle_s in (*JOINS_S[1:-1], CHUNK_S, 2 * CHUNK_S, 3 * CHUNK_S):
        samples[round((middle_s - 2) * RATE_HZ) :][: 4 * RATE_HZ] = simulation.signal.between(
            onset_s, onset_s + 5
        )[: 4 * RATE_HZ]
    return samples.clip(-2.9, 2.9)


def write(folder, name, from_s, until_s):
    part = samples_mv()[from_s * RATE_HZ : until_s * RATE_HZ]
    return write_file(folder / name, part, START + timedelta(seconds=from_s), rate_hz=RATE_HZ)


def write_parts(folder, numbers=range(5)):
    for n in numbers:
        write(folder, f"{n}.edf", JOINS_S[n], JOINS_S[n + 1])
    return write_timeline(folder)


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """The timeline, the one file, and that file's signal."""
    folder = tmp_path_factory.mktemp("files")
    one = write(folder / "one", "one.edf", 0, DURATION_S)
    return write_parts(folder), one, ct.read_signal(one)


@pytest.fixture
def reads(monkeypatch):
    """The stretches that are read from files. No signal is short enough to be held."""
    asked, read = [], FileSignal.read
    monkeypatch.setattr(sample_cache, "MAX_IN_MEMORY_BYTES", 2 * CHUNK_SAMPLES * 4)
    monkeypatch.setattr(FileSignal, "read", lambda signal, *span: asked.append(span) or read(signal, *span))
    return asked


def everything(signal, parameters, with_opinion=True):
    found = find(signal, parameters, ct.Intervals(), with_opinion=with_opinion)
    lists = [found.detection.seizures, found.detection.artefacts, found.discharges, found.trains]
    evidence = {name: values.tobytes() for name, values in found.evidence[1].items()}
    return [*lists, *(seizures for _, seizures in found.swept)], evidence, signal.gaps


CHOICES = [
    ct.Parameters.calibrated,
    lambda signal: replace(ct.Parameters.calibrated(signal), follow_noise=True),
    lambda signal: ct.Parameters.calibrated(signal, ct.Conditioning(True, True, notch_hz=50)),
    lambda _: RhythmParameters(),
    lambda _: SpikeWaveParameters(),
]


@pytest.mark.parametrize(
    "choose",
    CHOICES,
    ids=["usual", "following the noise", "conditioned", "rhythm", "spike-wave"],
)
def test_every_detector_finds_what_it_finds_in_one_file(recordings, reads, choose):
    timeline, _, one = recordings
    parameters = choose(one)
    expected = everything(one, parameters, with_opinion=False)
    assert all(expected[0][0].overlapping(time_s, time_s + 0.01) for time_s in (*JOINS_S[1:-1], CHUNK_S))
    for _ in ("made", "from the cache"):
        reads.clear()
        signal = ct.read_signal(timeline)
        assert choose(signal) == parameters
        assert everything(signal, parameters, with_opinion=False) == expected
    assert max((stop - start for start, stop in reads), default=0) < CHUNK_SAMPLES / 3


def write_apart(folder, apart_s):
    """Two files that end and begin in a seizure."""
    write(folder, "a.edf", 500, 700)
    later = samples_mv()[700 * RATE_HZ : 900 * RATE_HZ]
    write_file(folder / "b.edf", later, START + timedelta(seconds=500 + apart_s), rate_hz=RATE_HZ)
    return ct.read_signal(write_timeline(folder))


@pytest.mark.parametrize("choose", CHOICES)
def test_skipping_a_gap_changes_no_result(tmp_path, choose):
    signal = write_apart(tmp_path, 2500)
    one = ct.Signal(signal.read(0, signal.length), RATE_HZ)
    assert choose(signal) == choose(one)
    found = everything(signal, choose(one))
    assert found == everything(one, choose(one)) and found[0][0].overlapping(2500, 2700)
    np.testing.assert_equal(signal.outline(0, signal.length, 500), one.outline(0, signal.length, 500))
    np.testing.assert_equal(strength_between(signal, 0, 3000, 500), strength_between(one, 0, 3000, 500))


@pytest.mark.parametrize("choose", CHOICES)
@pytest.mark.filterwarnings("ignore:.*clocks change for daylight saving")
def test_a_gap_of_months_is_not_read_and_leaves_the_noise_as_it_is(tmp_path, reads, choose):
    signal = write_apart(tmp_path / "far", 300 * 86_400)
    found, _, gaps = everything(signal, choose(signal))
    assert list(gaps) == [(200, 300 * 86_400)] and found[0].overlapping(300 * 86_400, 301 * 86_400)
    assert sum(stop - start for start, stop in reads) < signal.length / 100
    adjoining = write_apart(tmp_path / "near", 200)
    assert ct.Parameters.calibrated(signal) == ct.Parameters.calibrated(adjoining)


@pytest.mark.parametrize(
    "parameters",
    [ct.LongSeizureParameters(), ct.SpikeParameters(), RhythmParameters(band_hz=(3, 12), brief_runs=True)],
    ids=lambda parameters: parameters.method,
)
def test_a_mouses_events_are_found_across_a_join_and_after_a_pause_of_days(parameters, tmp_path):
    mouse = simulated_mouse(250)
    samples = mouse.signal.samples_mv
    join_s = round(mouse.convulsions[1][0]) + 10
    later_s = 3 * 86_400
    write_file(tmp_path / "one" / "one.edf", samples, START, rate_hz=250)
    for onset_s, part in (
        (0, samples[: join_s * 250]),
        (join_s, samples[join_s * 250 :]),
        (later_s, samples),
    ):
        write_file(tmp_path / f"{onset_s}.edf", part, START + timedelta(seconds=onset_s), rate_hz=250)
    timeline = write_timeline(tmp_path)
    alone = ct.detect(ct.read_signal(tmp_path / "one" / "one.edf"), parameters).seizures
    for _ in ("made", "from the cache"):
        signal = ct.read_signal(timeline)
        found = ct.detect(signal, parameters).seizures
        assert found.before(later_s) == alone
        later = found.where(found.onsets_s > later_s)
        moved = ct.Intervals(alone.onsets_s + later_s, alone.offsets_s + later_s)
        assert overlaps_any(moved, later).mean() > 0.95 and overlaps_any(later, moved).mean() > 0.95
        assert np.all(parameters.weigh(signal, later)["strength"] >= parameters.level)
        assert np.isnan(parameters.weigh(signal, ct.Intervals([90_000], [90_030]))["likeness"]).all()


def test_a_new_file_costs_only_its_own_chunks_and_a_harmed_cache_only_time(
    recordings, reads, tmp_path, private_home
):
    parameters = ct.Parameters.calibrated(recordings[2])
    expected = everything(recordings[2], parameters)
    timeline = write_parts(tmp_path, range(4))
    everything(ct.read_signal(timeline), parameters)
    reads.clear()
    write_parts(tmp_path, [4])
    assert everything(ct.read_signal(timeline), parameters) == expected
    assert min(start for start, stop in reads if stop - start > 200_000) > 1.7 * CHUNK_SAMPLES

    entries = sorted(path for path in (private_home / "cache").rglob("*") if path.is_file())
    assert sum(path.stat().st_size for path in entries) < 0.1 * 2 * len(samples_mv())
    for n, path in enumerate(entries):
        data = path.read_bytes()
        path.write_bytes(
            [b"", data[: len(data) // 2], data[:-9] + b"?" + data[-8:], bytes(len(data)), data][n % 5]
        )
    assert everything(ct.read_signal(timeline), parameters) == expected


def test_a_file_that_changes_is_read_again(tmp_path):
    path = write_file(tmp_path / "a.edf", noise(60), START)
    timeline, parameters = write_timeline(tmp_path), ct.Parameters(alpha=0.2, beta=0.15, xi=None)
    assert not ct.detect(ct.read_signal(timeline), parameters).seizures
    write_file(path, 20 * noise(60), START)
    assert ct.detect(ct.read_signal(timeline), parameters).seizures


def test_a_cache_that_cannot_be_written_to_costs_only_time(tmp_path, private_home):
    (private_home / "cache").write_text("in the way")
    write_file(tmp_path / "a.edf", 20 * noise(60), START)
    assert ct.detect(ct.read_signal(write_timeline(tmp_path)), ct.Parameters(xi=None)).seizures


def test_it_is_drawn_and_copied_as_one_file_is(recordings, reads):
    signal, one = ct.read_signal(recordings[0]), recordings[2]
    for start, stop in ((-5, 900), (1_399_000, 1_460_000), (4_000_000, 4_400_000), (9_000_000, 14_000_000)):
        for own, others in zip(
            signal.outline(start, stop, 1000), one.outline(start, stop, 1000), strict=True
        ):
            assert np.array_equal(own, others)
    assert np.array_equal(pickle.loads(pickle.dumps(signal)).samples_mv, one.samples_mv)
    assert not signal.samples_mv.flags.writeable


def test_a_long_file_is_not_copied_and_is_known_by_the_same_fingerprint(recordings, reads):
    _, path, one = recordings
    for _ in ("made", "from the cache"):
        reads.clear()
        signal = load(Source(path)).signal
        assert (signal.fingerprint, signal.start, signal.name) == (one.fingerprint, one.start, one.name)
    assert sum(stop - start for start, stop in reads) < one.length / 20
    assert signal.fingerprint_of_first(5_000_000) == one.fingerprint_of_first(5_000_000)


def test_gain_and_reference_give_the_same_bits(tmp_path):
    path = write_file(tmp_path / "a.edf", {"A": noise(30, 1), "B": noise(30, 2)}, START, unit="uV")
    choices = {"channel": "B", "reference": "A", "gain": -1.7}
    joined, alone = ct.read_signal(write_timeline(tmp_path), **choices), ct.read_signal(path, **choices)
    assert (joined.fingerprint, joined.channel) == (alone.fingerprint, "B minus A")
