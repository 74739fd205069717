import io
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import ctreview as ct
from ctreview.cli.main import main
from ctreview.formats.demo import demo_folder
from tests.lab import DETECTED, MARKED, RATE_HZ, bursts, read_rows, write_edf, write_list, write_recording
from tests.spans import intervals


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command beside rat.edf and rat.csv, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    write_recording(tmp_path)

    def run(line, *more, status=0):
        assert main([*line.split(), *map(str, more)]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def without_display(*arguments, cwd):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "ctreview", *arguments]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=300)


def test_info(run, tmp_path):
    facts = json.loads(run("info rat.edf --json"))
    assert (facts["rate_hz"], facts["duration_s"], facts["start"]) == (RATE_HZ, 180, "2024-03-05T23:58:00")
    write_edf(tmp_path / "two.edf", bursts(), bursts())
    listing = run("info two.edf")
    assert "1: EEG 2 (200 Hz, mV, 36,000 samples)" in listing and "--channel" in listing


def test_detect_prints_what_it_would_write(run, tmp_path):
    printed = pd.read_csv(io.StringIO(run("detect rat.edf")))
    assert printed[["onset_s", "offset_s"]].to_numpy() == pytest.approx(np.array(DETECTED), abs=0.02)
    run("detect rat.edf -o found.csv")
    assert pd.read_csv(tmp_path / "found.csv").equals(printed)
    assert json.loads(run("score rat.edf --annotations found.csv --json"))["dfi"] == 0


def test_a_bare_array_reads_like_the_edf(run, tmp_path):
    np.save(tmp_path / "rat.npy", bursts() * 1000)
    assert run("detect rat.npy --rate 200 --unit uV --preset P3") == run("detect rat.edf --preset P3")


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--preset p1 --alpha 0.1", {"alpha": 0.1, "beta": 0.09, "tau_ns": 0.7, "scale": None}),
        ("--alpha 0.1 --beta 0.03 --xi off --step 0.1", {"beta": 0.03, "xi": None, "step": 0.1}),
        ("--tau-s 4 --tau-ns 5 --tau-w 2", {"tau_s": 4, "tau_ns": 5, "tau_w": 2}),
        ("--method spike-wave --sd 4 --flip", {"method": "spike-wave", "sd": 4, "flipped": True}),
    ],
)
def test_flags_become_parameters(run, flags, expected):
    used = json.loads(run(f"score rat.edf --json {flags}"))["parameters"]
    assert {name: used[name] for name in expected} == expected


def test_score_agrees_with_the_interface(run, tmp_path):
    write_list(tmp_path / "sleep.csv", [(25, 40)])
    scores = json.loads(
        run("score rat.edf --json --rho 0.75 --edges whole --h-u off --exclude sleep.csv --szcore")
    )
    signal, expert = ct.read_signal(tmp_path / "rat.edf"), intervals(*MARKED)
    parameters = ct.Parameters.calibrated(signal)
    rules = {"rho_s": 0.75, "rho_ns": 0.75, "edges": "whole", "h_u": None, "excluded": intervals((25, 40))}
    score, curve = (
        ct.score(ct.detect(signal, parameters).seizures, expert, 180, **rules),
        ct.roc(signal, expert, parameters, **rules),
    )
    for key in ("tp", "fp", "tn", "fn", "tpr", "fpr", "dfi", "misleading"):
        assert scores[key] == getattr(score, key)
    assert (scores["auc"], scores["alpha_star"]) == (curve.auc, curve.alpha_star)
    assert scores["szcore"]["sensitivity"] == 6 / 7


def test_a_misleading_result_gets_no_grade(run):
    assert "no grade. The detections last" in run("score rat.edf --alpha 0.01 --beta 0.005")


def test_baseline_removal_and_repairs_are_said(tmp_path, capsys):
    write_list(tmp_path / "rat.csv", [(10, 16), (15, 20)])
    assert main(["score", str(write_edf(tmp_path / "rat.edf", bursts() + 1))]) == 0
    warnings = capsys.readouterr().err
    assert "its baseline was removed" in warnings and "overlap" in warnings


def test_export(run, tmp_path):
    with ct.open_review("rat.edf.ctreview", ct.read_signal("rat.edf"), intervals(*MARKED)) as review:
        review.reject(50, 54)
    (tmp_path / "rat.edf").unlink()
    for name in ("out.csv", "out.tsv", "out.txt", "out.edf"):
        run(f"export rat.edf.ctreview -o {name}")
        assert ct.read_intervals(name) == review.intervals
    run("export rat.edf -o trail.csv --format history")
    assert read_rows(tmp_path / "trail.csv")[0]["action"] == "reject"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("detect nothing.edf", "nothing.edf"),
        ("nothing.edf", "no such file, folder or command"),
        ("detect empty.edf", "empty"),
        ("detect rat.csv", "rat.csv"),
        ("detect flat.edf", "flat"),
        ("detect flat.edf --preset general", "flat"),
        ("detect odd.edf", "--unit"),
        ("detect rat.edf --channel 7", "EEG 1"),
        ("detect rat.edf --beta 9", "Lower beta"),
        ("detect rat.edf --alpha nan", "Give a number above 0"),
        ("detect rat.edf --tau-w 9", "shorten tau_w"),
        ("detect rat.edf --preset nonsense", "nonsense"),
        ("detect rat.edf --sd 4", "--method spike-wave"),
        ("detect rat.edf --method spike-wave --tau-s 4", "--tau-s belongs"),
        ("detect rat.edf -o rat.edf", "never replace"),
        ("detect rat.edf -o rat.csv", "never replace"),
        ("detect rat.edf -o no/such/folder.csv", "cannot be written"),
        ("score odd.edf --unit mV", "--annotations"),
        ("score rat.edf --rho 2", "from 0 to 1"),
        ("export nothing.ctreview -o out.csv", "no such review"),
        ("export rat.edf -o out.csv", "has no review yet"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, tmp_path, line, message):
    (tmp_path / "empty.edf").touch()
    write_edf(tmp_path / "flat.edf", np.zeros(2000))
    write_edf(tmp_path / "odd.edf", bursts(), unit="furlong")
    printed = run(line, status=2)
    assert message in printed.splitlines()[-1]
    assert sum(line.startswith("ctreview: ") for line in printed.splitlines()) == 1


def test_help_names_every_command(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    lines = capsys.readouterr().out.splitlines()
    for command in ("demo", "info", "detect", "score", "export", "study", "cohort"):
        assert any(line.split()[:1] == [command] and len(line.split()) > 3 for line in lines)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display(tmp_path):
    demo = without_display("demo", cwd=tmp_path)
    assert demo.returncode == 0, demo.stderr
    assert "There is no display" in demo.stdout and "AUC 0.9" in demo.stdout and "simulated" in demo.stdout
    assert (tmp_path / "ctreview-demo.png").stat().st_size > 30_000
    assert "--screenshot" in without_display(cwd=tmp_path).stderr
    bad = without_display(
        write_edf(tmp_path / "flat.edf", np.zeros(2000)), "--screenshot", "x.png", cwd=tmp_path
    )
    assert (bad.returncode, bad.stderr.count("\n"), (tmp_path / "x.png").exists()) == (2, 1, False)


def test_one_program_can_photograph_several_windows(tmp_path):
    """In its own process, since a test's lasting application would hide a crash in the second window."""
    write_recording(tmp_path)
    script = (
        "from ctreview.cli.main import main\n"
        "for name in ('first.png', 'second.png'):\n"
        "    main(['rat.edf', '--screenshot', name])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "second.png").stat().st_size > 30_000


def test_the_demo_has_errors_to_find_and_a_trade_off():
    scales = []
    for path in sorted(demo_folder().glob("*-simulated.edf")):
        signal, expert = ct.read_signal(path), ct.read_intervals(path.with_suffix(".csv"))
        parameters = ct.Parameters.calibrated(signal)
        found, points = ct.detect(signal, parameters), ct.roc(signal, expert, parameters).points
        kept = points[~points["misleading"]]
        assert "simulated" in path.name and signal.rate_hz == 1000
        assert len(found.artefacts) and len(found.discharges)
        assert kept["fpr"].max() > 0.2 and kept["tpr"].min() < 0.8 and 0 < kept["dfi"].min() < 0.4
        scales.append(parameters.scale)
    assert max(scales) > 3 * min(scales)


@pytest.mark.filterwarnings("ignore:.*M1M-simulated-mouse.csv, rows")  # those of the other labels
def test_the_demos_mouse_has_three_kinds_of_event_that_its_detectors_find():
    path = demo_folder() / "M1M-simulated-mouse.edf"
    signal = ct.read_signal(path)
    for label, parameters in (
        ("seizure", ct.RhythmParameters.presets()["mouse"].parameters),
        ("convulsive", ct.LongSeizureParameters()),
        ("spike", ct.SpikeParameters()),
    ):
        listed = ct.read_intervals(path.with_suffix(".csv"), labels=[label])
        found = ct.detect(signal, parameters).seizures
        assert len(listed) >= 4 and (listed.time_covered_us(found) > 0).mean() > 0.8


def test_the_real_recording(run, real_data):
    recording = real_data / "gaers" / "gaers-s1.edf"
    scores = json.loads(run("score --json", recording))
    assert scores["events"]["found"] >= 15 and scores["events"]["detections"] <= 32
    assert scores["median_onset_error_s"] < 0.25
    general = json.loads(run("score --json --preset general", recording))
    assert (general["events"]["detections"], general["dfi"], general["misleading"], general["grade"]) == (
        1,
        0,
        True,
        None,
    )


def test_spans_that_the_review_excludes_are_left_out(run):
    assert json.loads(run("score rat.edf --json --gain -1e-0"))["fp"] == 1
    with ct.open_review("rat.edf.ctreview", ct.read_signal("rat.edf")) as review:
        review.exclude(25, 40)
    assert json.loads(run("score rat.edf --json"))["fp"] == 0
