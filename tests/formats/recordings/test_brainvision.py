import os
from datetime import datetime

import numpy as np
import pytest

from ctreview.core.errors import InputError
from ctreview.formats.recordings import open_recording, read_signal
from tests.formats.recordings.writers import write_brainvision

COUNTS = np.arange(600).reshape(2, 300)


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_samples_pauses_and_markers(tmp_path, orientation):
    markers = [
        "New Segment,,1,1,0,20240102103000000000",
        "Comment,start,51,1,0",
        "New Segment,,101,1,0,20240102103010000000",
        "Comment,seizure,151,100,0",
    ]
    path = write_brainvision(tmp_path / "rat.vhdr", COUNTS, orientation=orientation, markers=markers)
    signal = read_signal(path, "E,1")
    assert (signal.start, signal.gaps.offsets_s.tolist()) == (datetime(2024, 1, 2, 10, 30), [10])
    np.testing.assert_allclose(signal.between(10, 12), COUNTS[1, 100:] / 2000, atol=1e-7)
    events = [(0.5, None, "Comment/start"), (10, None, "New Segment/"), (10.5, 1, "Comment/seizure")]
    assert open_recording(path).events() == events


def test_renamed_files_opened_by_their_samples(tmp_path):
    write_brainvision(tmp_path / "old.vhdr", COUNTS)
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_stem("new"))
    assert read_signal(tmp_path / "new.eeg", 0).duration_s == 3


def test_samples_cut_short_or_missing(tmp_path, notes):
    path = write_brainvision(tmp_path / "rat.vhdr", COUNTS)
    os.truncate(tmp_path / "rat.eeg", 402)
    assert read_signal(path, 0).duration_s == 1
    assert "cut short" in notes[0]
    (tmp_path / "rat.eeg").unlink()
    with pytest.raises(InputError, match=r"rat\.eeg: cannot be read"):
        open_recording(path)
