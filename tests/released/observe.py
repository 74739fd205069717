"""Writes down what a release offers and gives.

    python -m tests.released.observe > tests/released/interface-VERSION.json

It uses the public interface alone, so that it runs on every release.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import tempfile
import warnings
from datetime import date, time
from pathlib import Path
from types import SimpleNamespace

import edfio
import numpy as np

import ctreview as ct
from ctreview.cli.main import main

COMMANDS = ("", "demo", "info", "detect", "score", "export", "study", "cohort")
COMMANDS += ("join", "results", "cases", "methods")
DETECTOR_FLAGS = (
    "",
    "--preset P1",
    "--preset general --alpha 0.09 --xi off",
    "--alpha 0.12 --beta 0.1 --tau-s 1.5 --tau-ns 2 --tau-w 0.5 --step 0.1",
    "--band 2 40 --notch 50",
    "--remove-baseline --downsample --gain 2",
    "--method spike-wave --sd 3",
    "--method spike-wave --flip --baseline 0 8",
    "--method rhythm",
    "--follow-noise",
)
RATE_HZ = 200
MARKED = [(10.1, 16.1), (50, 54), (72, 78), (90, 105), (120, 128), (132, 140), (160, 166)]
BURSTS = [(10, 16), (30, 36), (70, 78), (90, 95), (100, 105), (120, 140), (160, 166)]


def write_recording(folder, name="rat", start=None):
    """Whole steps of noise from a formula, so that every machine writes the same file."""
    positions = np.arange(180 * RATE_HZ, dtype=np.int64)
    steps = (positions * positions * 7919 + positions * 104_729) % 40_009 // 100 - 200
    for number, (onset_s, offset_s) in enumerate(BURSTS):
        burst = steps[onset_s * RATE_HZ : offset_s * RATE_HZ]
        burst += (abs(np.arange(len(burst)) % 28 - 14) - 7) * (150 + 30 * number)
    channel = edfio.EdfSignal(
        steps / 10_000, RATE_HZ, label="EEG", physical_dimension="mV", physical_range=(-3.2768, 3.2767)
    )
    dated = edfio.Recording(startdate=start and date(2025, 1, 6))
    edfio.Edf([channel], recording=dated, starttime=start).write(folder / f"{name}.edf")
    (folder / f"{name}.csv").write_text("onset_s,offset_s\n" + "".join(f"{a},{b}\n" for a, b in MARKED))


def printed(line):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        assert main(line.split()) == 0, line
    return output.getvalue()


def table(text, without=()):
    """Its columns in order, each with its cells."""
    header, *rows = csv.reader(io.StringIO(text))
    return [[name, [] if name in without else [row[i] for row in rows]] for i, name in enumerate(header)]


def arguments_of(function):
    return [
        [each.name, each.kind.name, each.default if isinstance(each.default, int | float | str) else None]
        for each in inspect.signature(function).parameters.values()
    ]


def methods_of(value, names):
    return {name: arguments_of(getattr(value, name)) for name in names.split()}


def attributes_of(value, names):
    def plain(each):
        if hasattr(each, "columns"):
            return [[name, each[name].tolist()] for name in each.columns]
        return list(each) if isinstance(each, ct.Intervals | np.ndarray) else each

    return {name: plain(getattr(value, name)) for name in names.split()}


def observe_python():
    signal = ct.read_signal("rat.edf")
    expert, parameters = ct.read_intervals("rat.csv", signal=signal), ct.Parameters.calibrated(signal)
    found, curve = ct.detect(signal, parameters), ct.roc(signal, expert, parameters)
    with ct.open_review("rat.edf.ctreview", signal, expert, "AB") as review:
        review.accept(10, 16)
        review.reject(50, 54)
        review.unsure(30, 36)
        review.move(review.add(1, 2, "absence", "=note"), offset_s=3)
        review.merge(5, 6)
        review.exclude(170, 175)
        review.undo()
    edits = "accept reject unsure add exclude move split merge delete set_note set_label undo redo"
    return {
        "calls": {name: arguments_of(getattr(ct, name)) for name in ct.__all__ if name[0] not in "_I"}
        | {"Intervals": arguments_of(ct.Intervals)},
        "of a review": methods_of(review, f"{edits} export_csv export_history close"),
        "of parameters": methods_of(parameters, "preset calibrated with_level"),
        "of spike-wave parameters": methods_of(ct.SpikeWaveParameters(), "with_level"),
        "of rhythm parameters": methods_of(ct.RhythmParameters(), "with_level"),
        "measure": attributes_of(SimpleNamespace(table=ct.measure(signal, expert)), "table"),
        "signal": attributes_of(signal, "rate_hz channel duration_s gaps"),
        "intervals": attributes_of(expert, "onsets_s offsets_s durations_s total_s labels notes"),
        "parameters": attributes_of(parameters, "alpha beta tau_s tau_ns tau_w step xi scale level"),
        "detection": attributes_of(
            found, "seizures artefacts discharges almost_onsets_s open_start open_end"
        ),
        "almost-offsets": len(found.almost_offsets_s),
        "score": attributes_of(
            ct.score(found.seizures, expert, signal.duration_s),
            "tp fp tn fn tpr fpr dfi misleading grade warning d_i d_n onset_errors_s offset_errors_s classes",
        ),
        "curve": attributes_of(curve, "auc alpha_star grade warning points") | {"pv": curve.pv.auc},
        "marks": [attributes_of(m, "id onset_s offset_s status source label note") for m in review.marks],
    }


def observe_commands():
    exports = {}
    for name in ("csv", "csv-with-rejected", "summary", "history"):
        printed(f"export rat.edf -o {name}.csv --format {name}")
        exports[name] = table(Path(f"{name}.csv").read_text("utf-8"), without=("reviewed_at", "at"))
    return {
        "flags": {
            command: dict.fromkeys(re.findall(r"(?<![\w-])--?[a-z][\w-]*", printed(f"{command} --help")), 1)
            for command in COMMANDS
        },
        "info": json.loads(printed("info rat.edf --json")),
        "detect": {flags: table(printed(f"detect rat.edf {flags}")) for flags in DETECTOR_FLAGS},
        "score": {
            flags: json.loads(printed(f"score rat.edf --json {flags}"))
            for flags in (*DETECTOR_FLAGS, "--rho 0.75 --edges whole --h-u off --h-l 0 --szcore 30 60")
        },
        "export": exports,
        "cases": table(printed("cases rat.edf")),
        # The wording may improve, so only its figures are kept.
        "methods": dict.fromkeys(
            re.findall(r"\b\d+ (?:seizure|interval|unsure)", printed("methods rat.edf")), 1
        ),
        "join": observe_join(),
        "results": observe_results(),
    }


def observe_join():
    Path("files").mkdir()
    for name, start in (("first", time(10, 0)), ("second", time(10, 4))):
        write_recording(Path("files"), name, start)
    printed("join files -o files/rat.timeline")
    signal = ct.read_signal("files/rat.timeline")
    scores = json.loads(printed("score files/rat.timeline --json"))
    return attributes_of(signal, "duration_s gaps") | {"start": str(signal.start), "score": scores}


def observe_results():
    folder = Path("trial")
    folder.mkdir()
    rows = ["session,animal,group,dose_at,lights_on,lights_off"]
    for number, group in enumerate(("vehicle", "vehicle", "drug", "drug")):
        write_recording(folder, f"rat{number}", time(10, 0))
        signal = ct.read_signal(folder / f"rat{number}.edf")
        with ct.open_review(folder / f"rat{number}.edf.ctreview", signal, MARKED, "AB") as review:
            review.accept(0, 180)
            for span in MARKED[len(MARKED) - number :]:
                review.reject(*span)
        rows.append(f"rat{number},R{number},{group},10:01:00,07:00,19:00")
    (folder / "animals.csv").write_text("\n".join(rows))
    printed("results trial -o report --workers 1 --bin 60s")
    tables = sorted(Path("report").glob("*.csv"))
    return {path.name: table(path.read_text("utf-8-sig"), without=("warnings", "note")) for path in tables}


def observe():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("error")
        write_recording(Path(folder))
        observed = {"python": observe_python(), "commands": observe_commands()}
    return json.loads(json.dumps(observed, default=str))


if __name__ == "__main__":
    print(json.dumps(observe()))
