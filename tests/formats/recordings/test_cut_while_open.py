"""A file that is cut short while it is open gives an error. Through a mapping, it would kill the process."""

import os
import sys

import numpy as np
import pytest

import ctreview as ct
from ctreview.formats.recordings import open_recording
from tests.formats.recordings.writers import write_rhd

SAMPLES = np.random.default_rng(0).normal(0, 50, (30_000, 3))
LAYOUTS = {
    "rows": SAMPLES,
    "columns": SAMPLES.T.copy(),
    "Fortran's order": np.asfortranarray(SAMPLES),
    "big-endian": SAMPLES.astype(">f8"),
    "records": np.rec.fromarrays(SAMPLES.T),
    "a field of three": SAMPLES.view([("eeg", "f8", 3)])[:, 0],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_npy(tmp_path, layout):
    np.save(path := tmp_path / "a.npy", LAYOUTS[layout])
    recording = open_recording(path)
    for index in range(3):
        assert np.array_equal(np.concatenate(list(recording.blocks(index))), SAMPLES[:, index])
    os.truncate(path, 1000)
    with pytest.raises(ct.InputError, match=r"a\.npy: it has become shorter"):
        list(recording.blocks(2))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lets nobody cut a file that is mapped")
def test_intan(tmp_path):
    pytest.importorskip("neo")
    recording = open_recording(path := write_rhd(tmp_path / "a.rhd", np.zeros(60_000, dtype=int)))
    os.truncate(path, 1000)
    with pytest.raises(ct.InputError, match=r"a\.rhd: it has become shorter"):
        list(recording.blocks(0))
