"""Every detector on every real recording. CTREVIEW_TEST_DATA names their folder."""

import sys
import warnings

import ctreview as ct
from ctreview.detection.detectors import DETECTORS
from ctreview.detection.parameter_set import ParameterSet, default_set, presets
from tests.recordings import ALL_CONTROLS, Known, compare, gaers, long_seizures, real_folder, rig


def needed_folder():
    if not (folder := real_folder()):
        sys.exit("This group needs real recordings. Name their folder in CTREVIEW_TEST_DATA.")
    return folder


def real_recordings(folder):
    """By name. The seizures that last long, and the absence, are model-labelled."""
    absence, clips = rig(folder, "human-absence"), rig(folder, "gabrg2-clips")
    with warnings.catch_warnings(action="ignore", category=ct.InputWarning):
        candidates = ct.read_intervals(folder / "rigs" / "gabrg2-clips-candidates.csv")
    return {
        "gaers-s1": gaers(folder),
        **{name: Known(rig(folder, name), ct.Intervals()) for name in ALL_CONTROLS},
        "gabrg2-clips": Known(clips, candidates),
        **long_seizures(folder),
        "human-absence": Known(absence, ct.Intervals([9.2], [absence.duration_s])),
    }


def in_words(outcome):
    if not outcome.seizures:
        return f"{outcome.false} false"
    edges = "; {:.2f}, {:.2f} s".format(*outcome.median_errors_s) if outcome.found else ""
    return f"{outcome.found}/{outcome.seizures}, {outcome.false} false{edges}"


def table():
    by_method = {detector.method: default_set(detector) for detector in DETECTORS}
    by_preset = {name: ParameterSet.built_in(preset.parameters) for name, preset in presets().items()}
    sets = {
        "Transition, `auto`": by_method.pop("transition"),
        "Transition, `general`": by_preset["general"],
        "Spike-wave": by_method.pop("spike-wave"),
        "Rhythm, `rat`": by_method.pop("rhythm"),
        "Rhythm, `mouse`": by_preset["mouse"],
        "Rhythm, `absence`": by_preset["absence"],
        "Long": by_method.pop("long"),
    }
    del by_method["spikes"]  # none of these recordings has labelled spikes
    assert not by_method, "a detector has no column"
    yield "Recording", *sets
    for name, known in real_recordings(needed_folder()).items():
        found = (ct.detect(known.signal, each.for_signal(known.signal)).seizures for each in sets.values())
        yield f"`{name}`", *(in_words(compare(seizures, known)) for seizures in found)
