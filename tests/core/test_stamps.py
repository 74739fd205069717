import os

import pytest

from ctreview.core.stamps import file_stamp


def test_an_overwrite_that_keeps_the_size_and_the_time_changes_the_stamp(tmp_path):
    path = tmp_path / "é.csv"
    path.write_text("10,16")
    before = file_stamp(path)
    assert path.read_text() == "10,16" and file_stamp(path) == before
    clock = tmp_path / "clock"
    clock.touch()
    while file_stamp(clock).written_ns <= before.changed_ns:  # a file system's clock moves in steps
        clock.write_text("tick")
    path.write_text("10,17")
    os.utime(path, ns=(before.written_ns, before.written_ns))
    after = file_stamp(path)
    assert (after.size_bytes, after.written_ns) == (5, before.written_ns)
    assert 0 < after.changed_ns - before.changed_ns < 3600e9


def test_a_folder_has_a_stamp_and_a_missing_file_has_none(tmp_path):
    assert file_stamp(tmp_path).written_ns == tmp_path.stat().st_mtime_ns
    with pytest.raises(FileNotFoundError):
        file_stamp(tmp_path / "absent")
