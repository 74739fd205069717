"""Other people's recordings with what is known of their seizures, and how detections compare with that."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

import ctreview as ct
from ctreview.scoring.events import overlaps_any

CONTROLS = ("control-theta-mouse", "control-theta-rat", "control-movement", "control-muscle")
ALL_CONTROLS = (*CONTROLS, "control-emg", "sleep-scored")


def real_folder():
    """The folder that CTREVIEW_TEST_DATA names, or None if there is none."""
    folder = os.environ.get("CTREVIEW_TEST_DATA")
    return Path(folder).resolve() if folder and Path(folder).is_dir() else None


class Known(NamedTuple):
    signal: ct.Signal
    seizures: ct.Intervals
    doubtful: ct.Intervals = ct.Intervals()  # they count neither way


class Outcome(NamedTuple):
    seizures: int
    found: int
    false: int
    split: int  # seizures that more than one detection overlaps
    onset_errors_s: np.ndarray  # of those found; negative is early
    offset_errors_s: np.ndarray

    @property
    def median_errors_s(self):
        return np.median(abs(self.onset_errors_s)), np.median(abs(self.offset_errors_s))


def gaers(folder):
    """The lab's 16 labels, with six clear and seven doubtful discharges that are model-labelled."""
    signal = ct.read_signal(folder / "gaers" / "gaers-s1.edf")
    further = pd.read_csv(folder / "gaers" / "gaers-s1-unlabelled.csv")
    clear, doubtful = (
        ct.Intervals(rows["onset_s"], rows["offset_s"]) for _, rows in further.groupby("certainty")
    )
    labels = ct.read_intervals(folder / "gaers" / "gaers-s1.csv")
    return Known(signal, ct.Intervals.union(labels, clear), doubtful)


def rig(folder, name):
    (path,) = (path for part in ("rigs", "mice") if (path := folder / part / f"{name}.npz").exists())
    with np.load(path) as stored:
        return ct.Signal(stored["samples"], float(stored["fs"]))


def long_seizures(folder):
    """The recordings that have long seizures, by name. All four seizures are model-labelled."""
    rows = pd.read_csv(folder / "mice" / "kainate.csv")
    return {
        "kainate": Known(rig(folder, "kainate"), ct.Intervals(rows["onset_s"], rows["offset_s"])),
        "long-seizure-rat": Known(rig(folder, "long-seizure-rat"), ct.Intervals([12.5], [70])),
    }


def compare(detections, known):
    """A seizure is found if a detection overlaps it. Its edges are those of the first and the last such."""
    hits = [(seizure, rows) for seizure in known.seizures if (rows := detections.overlapping(*seizure))]
    excused = overlaps_any(detections, known.seizures) | overlaps_any(detections, known.doubtful)
    return Outcome(
        len(known.seizures),
        len(hits),
        int((~excused).sum()),
        sum(len(rows) > 1 for _, rows in hits),
        np.array([detections[rows[0]][0] - onset_s for (onset_s, _), rows in hits]),
        np.array([detections[rows[-1]][1] - offset_s for (_, offset_s), rows in hits]),
    )


def slowed(known, factor):
    """The recording played more slowly, at the same rate."""
    samples = resample_poly(known.signal.samples_mv, round(10 * factor), 10)
    spans = (ct.Intervals(each.onsets_s * factor, each.offsets_s * factor) for each in known[1:])
    return Known(ct.Signal(samples, known.signal.rate_hz), *spans)
