"""Simulated recordings on disk, and audits of them."""

import csv
from datetime import datetime
from functools import cache

import edfio
import numpy as np

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.core.simulation import simulate
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.study.parameter_sets import set_named
from tests.spans import intervals

START = datetime(2024, 3, 5, 23, 58)
RATE_HZ = 200
# With DETECTED and MARKED, the cases are: match, extra, missed, boundary, split, merge and match.
DETECTED = [(10, 16), (30, 36), (70, 78), (90, 95), (100, 105), (120, 140), (160, 166)]
MARKED = [(10.1, 16.1), (50, 54), (72, 78), (90, 105), (120, 128), (132, 140), (160, 166)]
GAERS_UNLABELLED_S = (121, 245, 463, 1968, 2343, 2389)  # model-labelled


@cache
def simulated(seed=1, duration_s=1500):
    return simulate(seed, duration_s)


@cache
def simulated_hours():
    """Enough cases for a sample to spare work."""
    return simulate(2, 5 * 3600, rate_hz=100)


def bursts(spans=DETECTED, duration_s=180):
    """Noise with a 7 Hz rhythm in each span, whose edges the detector finds to a few samples."""
    time_s = np.arange(duration_s * RATE_HZ) / RATE_HZ
    samples = np.random.default_rng(0).uniform(-0.02, 0.02, len(time_s))
    for onset_s, offset_s in spans:
        inside = (time_s >= onset_s) & (time_s < offset_s)
        samples[inside] -= 0.2 * np.cos(2 * np.pi * 7 * (time_s[inside] - onset_s))
    return samples


def write_edf(path, *channels, rate_hz=RATE_HZ, unit="mV", physical_range=None):
    signals = [
        edfio.EdfSignal(
            np.asarray(samples, float),
            rate_hz,
            label=f"EEG {n}",
            physical_dimension=unit,
            physical_range=physical_range,
        )
        for n, samples in enumerate(channels, 1)
    ]
    edfio.Edf(signals, recording=edfio.Recording(startdate=START.date()), starttime=START.time()).write(path)
    return path


def write_list(path, spans):
    path.write_text("onset_s,offset_s\n" + "".join(f"{onset},{offset}\n" for onset, offset in spans))
    return path


def write_recording(folder, name="rat", marked=MARKED):
    if marked is not None:
        write_list(folder / f"{name}.csv", marked)
    return write_edf(folder / f"{name}.edf", bursts())


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def editor_of(review, signal, parameters=None):
    findings = find(signal, parameters or ct.Parameters.calibrated(signal), review.stored.expert)
    return Editor(Audit(review, signal, findings, review.stored.settings))


def open_and_close(path, *edits, **request):
    """As the window does, with each edit made on the editor. Gives the result and the warnings."""
    with collect_warnings() as warnings:
        opened = open_audit(Request(path, **request), "AB")
        with opened.audit.review:
            for edit in edits:
                edit(Editor(opened.audit))
            opened.audit.remember()
    return opened, warnings


def accept_first(editor):
    editor.go_to(0)
    editor.decide("accept")


def open_simple(path, marked=MARKED, reviewer="AB"):
    return ct.open_review(path, ct.Signal(bursts(), RATE_HZ), intervals(*marked), reviewer)


def parameters_named(name, signal):
    return set_named(name).for_signal(signal)
