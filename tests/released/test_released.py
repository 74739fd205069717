"""What a release offered keeps working, and what it stored keeps opening."""

import json
import math
import shutil
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.folders import data_folder
from tests.released.observe import observe, printed, write_recording

HERE = Path(__file__).parent


def differences(then, now, place=""):
    """New keys may appear anywhere, and new arguments and columns after the old ones."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [d for key in then for d in differences(then[key], now.get(key, "gone"), f"{place}/{key}")]
    if isinstance(then, list) and isinstance(now, list):
        are_named = bool(then) and all(isinstance(each, list) and isinstance(each[0], str) for each in then)
        if len(now) == len(then) or (are_named and len(now) > len(then)):
            return [d for i, each in enumerate(then) for d in differences(each, now[i], f"{place}/{i}")]
    same = now == (pytest.approx(then, rel=1e-6, nan_ok=True) if isinstance(then, float) else then)
    return [] if same else [f"{place}: {then!r} became {now!r}"]


def test_the_comparison_allows_additions_and_nothing_else():
    then = {"columns": [["a", [1.0]], ["b", [2.0]]]}
    assert differences(then, {"columns": [*then["columns"], ["c", [3.0]]], "more": 1}) == []
    for now in ({}, {"columns": [["c", [3.0]], *then["columns"]]}, {"columns": [["a", [1, 1]], ["b", [2]]]}):
        assert differences(then, now)


def without_the_rhythm_of_noise(columns, missing):
    """Correct a table of seizures: 0.2.0 gave a frequency and spikes to the mere noise from 50 to 54 s."""
    cells = dict(columns)
    for row, onset_s in enumerate(cells["onset_s"]):
        for name in ("peak_hz", "start_hz", "end_hz", "spike_count") if float(onset_s) == 50 else ():
            cells[name][row] = missing


def corrected(path):
    """Return what a release gave, with each value that was wrong put right."""
    then = json.loads(path.read_text())
    if path.name == "interface-0.2.0.json":
        without_the_rhythm_of_noise(then["python"]["measure"]["table"], math.nan)
        without_the_rhythm_of_noise(then["commands"]["results"]["seizures.csv"], "")
    return then


def test_every_call_flag_and_result_of_each_release_holds():
    now = observe()
    for path in HERE.glob("interface-*.json"):
        assert differences(corrected(path), now) == []


def test_a_review_of_format_1_opens_with_undo_and_redo(tmp_path):
    path = shutil.copy(HERE / "review-1.ctreview", tmp_path)
    with ct.open_review(path) as review:
        as_left = review.marks
        assert [(mark.onset_s, mark.offset_s, mark.status) for mark in as_left] == [
            (10.1, 16.1, "accepted"), (30.5, 36, "added"), (70, 78, "edited"), (90, 105, "unsure"),
            (120, 128, "unreviewed"), (132, 140, "unreviewed"), (160, 166, "unreviewed"),
        ]  # fmt: skip
        assert (as_left[1].note, as_left[1].label, list(review.excluded)) == ("=1+1", "absence", [(170, 175)])
        assert review.redo() and review.intervals[0] == (1, 2)
        steps = sum(iter(review.undo, False))
        assert {mark.status for mark in review.marks} == {"unreviewed"} and len(review.marks) == 7
    with ct.open_review(path) as review:
        assert sum(iter(review.redo, False)) == steps
        assert review.marks[1:] == as_left


def test_parameter_sets_of_format_1_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_recording(tmp_path)
    data_folder().mkdir()
    stored = json.loads((HERE / "parameter-sets-1.json").read_text())
    stored["sets"]["rats"] = stored["sets"].pop("Our rats")
    (data_folder() / "parameter-sets.json").write_text(json.dumps(stored))
    ours, draft = (
        json.loads(printed(f"score rat.edf --json --preset {name}"))["parameters"]
        for name in ("rats", "draft")
    )
    assert (ours["alpha"] / ours["scale"], ours["tau_ns"]) == (pytest.approx(0.09), 4)
    assert (draft["sd"], draft["flipped"], draft["conditioning"]["band_hz"]) == (4, True, [1, 70])
