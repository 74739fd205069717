"""How the rhythm detector's results move with each of its constants, one at a time."""

import numpy as np

import ctreview as ct
from ctreview.core.simulation import MOUSE, simulate
from ctreview.detection.rhythm.constants import CONSTANTS
from ctreview.detection.rhythm.summary import summarise
from tests.benchmarks.validation import in_words, needed_folder
from tests.detection.other_animals import HARD_SUBJECTS, SUBJECTS, record
from tests.recordings import CONTROLS, Known, Outcome, compare, gaers, rig

SEED = 3000
LEVELS = (0.3, 0.5)
OTHER_VALUES = {
    "spike_low_hz": (11, 16),
    "spike_high_hz": (35, 45),
    "window_frames": (7, 15),
    "sustained_frames": (11, 41),
    "shape_frames": (41, 161),
    "least_variance": (0.25, 1),
    "faster_share": (0.5, 1),
    "background_s": (100, 900),
    "background_share": (0.1, 0.4),
    "full_amplitude": (1.4, 2.2),
    "full_sharpness": (1, 2),
    "least_strength": (0.2, 0.4),
    "edge_drop": (0.5, 0.7),
    "edge_rise": (0.2, 0.5),
    "beat_spread": (0.05, 0.12),
    "missed_beat": (1, 4),
    "chance_regularity": (0.25, 0.5),
    "join_frames": (5, 20),
}


def pooled(outcomes):
    *counts, onset_errors_s, offset_errors_s = zip(*outcomes, strict=True)
    return Outcome(*map(sum, counts), np.concatenate(onset_errors_s), np.concatenate(offset_errors_s))


def recorded(subjects):
    return [record(subject, seed=SEED + number) for number, subject in enumerate(subjects.values())]


def table():
    assert set(OTHER_VALUES) == set(CONSTANTS._fields)
    usual, mouse = ct.RhythmParameters(), simulate(SEED, 4 * 3600, rate_hz=100, animal=MOUSE)
    columns = {
        "GAERS": [gaers(needed_folder())],
        "Controls": [Known(rig(needed_folder(), name), ct.Intervals()) for name in CONTROLS],
        "Simulated mouse, 100 Hz": [Known(mouse.signal, mouse.seizures)],
        "Other simulated animals": recorded(SUBJECTS),
        "The small ones": recorded(HARD_SUBJECTS),
    }

    def row(change, constants=CONSTANTS, level=usual.level):
        def outcome(known):
            summary = summarise(known.signal, usual.band_hz, constants)
            return compare(summary.trains.at(level, usual.min_duration_s)[0], known)

        return change, *(in_words(pooled(map(outcome, recordings))) for recordings in columns.values())

    yield "Change", *columns
    yield row("none")
    for level in LEVELS:
        yield row(f"`level` {level:g}", level=level)
    for name, values in OTHER_VALUES.items():
        for value in values:
            yield row(f"`{name}` {value:g}", CONSTANTS._replace(**{name: value}))
