import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded, SaveError, collect_warnings
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.review.storage.places import note_review_place, reviews_of
from ctreview.review.storage.store import connect
from ctreview.review.storage.stored import read_review
from tests.lab import MARKED, bursts, open_simple, read_rows, write_edf, write_list, write_recording
from tests.spans import intervals
from tests.timelines import SEIZURES, write_series

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and permissions")

EDIT_AND_EXPORT = """
import sys
import ctreview as ct
review = ct.open_review(sys.argv[1])
while True:
    count = len(review.marks)
    review.add(count / 100, count / 100 + 0.005, note="x" * 3000)
    print(count + 1, flush=True)
    if sys.argv[3] == "exporting":
        review.export_csv(sys.argv[2])
"""


def opened(request):
    with collect_warnings() as warnings:
        result = open_audit(request)
    result.audit.review.close()
    return result, warnings


@contextmanager
def disk_full_beyond(size):
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize("doing", ["editing", "exporting"])
def test_a_kill_at_any_moment_loses_no_acknowledged_edit(tmp_path, doing):
    path, export, chance = tmp_path / "r.ctreview", tmp_path / "out.csv", random.Random(doing)
    with open_simple(path, []) as review:
        review.export_csv(export)
    for _ in range(4):
        command = [sys.executable, "-c", EDIT_AND_EXPORT, path, export, doing]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            lines = [process.stdout.readline() for _ in range(chance.randint(2, 25))]
            moment = time.perf_counter() + chance.uniform(0, 0.01)
            while time.perf_counter() < moment:  # lands the kill inside a write, not between two
                pass
            process.kill()
            acknowledged = int([*lines, *process.stdout.readlines()][-1])
        with ct.open_review(path) as review:
            count = len(review.marks)
            assert count in (acknowledged, acknowledged + 1)
            assert review.undo()
            assert len(review.marks) == count - 1
        rows = read_rows(export)
        assert all(row["note"] == "x" * 3000 and row["channel"] == "" for row in rows)
        assert doing == "editing" or len(rows) >= acknowledged - 1


@posix_only
def test_a_full_disk_refuses_the_edit_and_the_work_goes_on_elsewhere(tmp_path):
    with open_simple(tmp_path / "r.ctreview") as review:
        review.add(1, 2)
        with disk_full_beyond(review.path.stat().st_size), pytest.raises(SaveError, match="another place"):
            review.add(3, 4, note="x" * 9000)
        assert len(review.marks) == len(MARKED) + 1
        assert len(read_review(review.path).certain) == len(MARKED) + 1
        review.continue_in(tmp_path / "elsewhere.ctreview")
        review.add(3, 4)
    with ct.open_review(tmp_path / "elsewhere.ctreview") as review:
        assert review.undo() and review.undo()
        assert review.intervals == intervals(*MARKED)


@posix_only
def test_a_full_disk_leaves_the_last_export_whole(tmp_path):
    export = tmp_path / "out.csv"
    with open_simple(tmp_path / "r.ctreview") as review:
        review.export_csv(export)
        good = export.read_bytes()
        review.add(1, 2)
        with disk_full_beyond(200), pytest.raises(SaveError, match=r"out\.csv: cannot be written"):
            review.export_csv(export)
    assert export.read_bytes() == good
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "r.ctreview"]


def test_an_export_held_by_another_program_is_left_as_it_was(tmp_path, monkeypatch):
    def held(*_):  # what Windows does while a spreadsheet has the file open
        raise PermissionError(13, "The file is being used by another process")

    export = write_list(tmp_path / "out.csv", [(1, 2)])
    with open_simple(tmp_path / "r.ctreview") as review:
        monkeypatch.setattr(Path, "replace", held)
        with pytest.raises(SaveError, match=r"another process.*choose another place"):
            review.export_csv(export)
    assert ct.read_intervals(export) == intervals((1, 2))


@posix_only
def test_a_read_only_folder_sends_the_review_to_the_data_folder(tmp_path, monkeypatch):
    opened(Request(write_recording(tmp_path)))  # loads every library while this user can still read them
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name) / "lab", os.geteuid()
        folder.mkdir()
        recording = write_recording(folder)
        Path(name).chmod(0o777)
        folder.chmod(0o555)
        monkeypatch.setenv("CTREVIEW_HOME", f"{name}/home")
        os.seteuid(user or 65534)  # permissions do not bind root
        try:
            first, warnings = opened(Request(recording))
            again, _ = opened(Request(recording))
        finally:
            os.seteuid(user)
            folder.chmod(0o755)
    assert "cannot be written to, so its review is kept in" in warnings[0]
    assert first.audit.review.path == again.audit.review.path
    assert first.audit.review.path.is_relative_to(f"{name}/home")


@posix_only
def test_a_timeline_that_has_grown_opens_in_a_read_only_folder(tmp_path, monkeypatch):
    opened(Request(write_series(tmp_path)))  # loads every library while this user can still read them
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name) / "lab", os.geteuid()
        opened(Request(timeline := write_series(folder, (0,))))
        write_series(folder, (1, 2))
        Path(name).chmod(0o777)
        for path in (*folder.iterdir(), folder):
            path.chmod(0o555)
        monkeypatch.setenv("CTREVIEW_HOME", f"{name}/home")
        os.seteuid(user or 65534)
        try:
            grown, warnings = opened(Request(timeline))
        finally:
            os.seteuid(user)
            folder.chmod(0o755)
        assert not list(Path(name).rglob("*.unsaved-*"))
    assert (list(grown.audit.expert), grown.audit.outcome.scored_s) == (SEIZURES, 180)
    assert any("could not be saved" in warning for warning in warnings)


def test_a_review_kept_elsewhere_is_found_from_its_recording(tmp_path):
    recording, elsewhere = write_recording(tmp_path), tmp_path / "elsewhere.ctreview"
    with open_audit(Request(recording)).audit.review as review:
        review.continue_in(elsewhere)
    note_review_place(recording, "", elsewhere)
    assert reviews_of(recording) == {"": elsewhere}
    elsewhere.unlink()
    assert "which is not there now" in opened(Request(recording))[1][0]


def test_naming_the_same_channel_keeps_the_parameters_and_another_gain_calibrates_again(tmp_path):
    recording = write_recording(tmp_path)
    audit = open_audit(Request(recording, parameters=lambda _: ct.Parameters(tau_ns=9))).audit
    with audit.review:
        audit.remember()
    assert opened(Request(recording, signal={"channel": "0"}))[0].audit.parameters.tau_ns == 9
    result, warnings = opened(Request(recording, signal={"gain": 3}))
    assert (result.audit.parameters.alpha, warnings) == (pytest.approx(0.31, abs=0.01), [])


def test_a_review_opened_twice_keeps_the_edits_of_both(tmp_path):
    with (
        open_simple(tmp_path / "r.ctreview", []) as first,
        ct.open_review(first.path, reviewer="CD") as second,
    ):
        first.add(1, 5)
        with pytest.raises(ct.InputError, match="overlap"):
            second.add(4, 6)
        second.add(7, 8)
        first.export_csv(tmp_path / "out.csv")
    assert [row["reviewer"] for row in read_rows(tmp_path / "out.csv")] == ["AB", "CD"]


def test_a_recording_that_moved_can_be_located(tmp_path):
    recording = write_recording(tmp_path)
    review = opened(Request(recording))[0].audit.review.path
    (tmp_path / "archive").mkdir()
    moved = recording.rename(tmp_path / "archive" / "renamed.edf")
    with pytest.raises(ChoiceNeeded, match="no longer at"):
        open_audit(Request(review))
    assert opened(Request(review, recording=moved))[1] == []
    assert opened(Request(review))[0].audit.signal.path == moved
    assert opened(Request(moved))[0].audit.review.path == review


def test_a_folder_that_moved_as_a_whole_just_opens(tmp_path):
    (tmp_path / "a").mkdir()
    opened(Request(write_recording(tmp_path / "a")))
    (tmp_path / "a").rename(tmp_path / "b")
    result, warnings = opened(Request(tmp_path / "b" / "rat.edf.ctreview"))
    assert (warnings, result.unused_annotations) == ([], None)
    assert result.audit.review.stored.settings.annotations == str(tmp_path / "b" / "rat.csv")


def test_a_changed_recording_is_pointed_out_every_time(tmp_path):
    recording = write_recording(tmp_path)
    opened(Request(recording))
    write_edf(recording, bursts([(10, 20)]))
    for _ in range(2):
        assert "the samples are not those" in opened(Request(recording))[1][0]


def test_changed_annotations_never_replace_a_review_unasked(tmp_path):
    recording = write_recording(tmp_path)
    with open_audit(Request(recording)).audit.review as review:
        review.add(1, 2)
    changed = write_list(tmp_path / "rat.csv", [(10, 16)])
    result, _ = opened(Request(recording))
    assert result.audit.expert == intervals(*MARKED)
    assert result.unused_annotations.events["seizure"] == intervals((10, 16))

    result, warnings = opened(Request(recording, annotations=changed, start_over=True))
    assert result.audit.review.intervals == intervals((10, 16))
    (earlier,) = tmp_path.glob("*.until-*.ctreview")
    assert earlier.name in warnings[0]
    assert read_review(earlier).certain == intervals((1, 2), *MARKED)


def test_an_untouched_review_follows_its_annotations(tmp_path):
    recording = write_recording(tmp_path)
    opened(Request(recording))
    write_list(tmp_path / "rat.csv", [(10, 16)])
    result, warnings = opened(Request(recording))
    assert result.audit.expert == intervals((10, 16))
    assert "has changed since its import" in warnings[0]


def test_the_interface_warns_of_other_samples_and_other_annotations(tmp_path):
    open_simple(tmp_path / "r.ctreview").close()
    with pytest.warns(ct.InputWarning, match="began from other annotations"):
        ct.open_review(tmp_path / "r.ctreview", expert=intervals((1, 2))).close()
    with pytest.warns(ct.InputWarning, match="samples are not those"):
        ct.open_review(tmp_path / "r.ctreview", ct.Signal([1, 2], 1)).close()


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.write_text("onset,offset\n" * 50), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b'"status"', b'"statue"')), "damaged"),
        (lambda path: run_sql(path, "UPDATE imported SET onset_us = 5"), "damaged"),
        (lambda path: run_sql(path, "DELETE FROM settings"), "damaged"),
        (lambda path: run_sql(path, "PRAGMA application_id = 7"), "another program"),
        (lambda path: run_sql(path, "PRAGMA user_version = 99"), "a newer ctreview"),
    ],
)
def test_a_damaged_or_newer_review_is_refused_and_left_untouched(tmp_path, spoil, message):
    recording = write_recording(tmp_path)
    with open_audit(Request(recording)).audit.review as review:
        review.accept(10, 16)
    spoil(review.path)
    spoiled = review.path.read_bytes()
    for attempt in (lambda: open_simple(review.path), lambda: open_audit(Request(recording))):
        with pytest.raises(ct.InputError, match=f"rat.edf.ctreview.*{message}"):
            attempt()
    assert review.path.read_bytes() == spoiled


def test_any_altered_byte_gives_a_review_or_a_message(tmp_path):
    recording, chance = write_recording(tmp_path), random.Random(3)
    audit = open_audit(Request(recording)).audit
    with audit.review as review:
        review.accept(10, 16)
        audit.remember()
    whole, refusals = review.path.read_bytes(), 0
    used = [position for position, byte in enumerate(whole) if byte]
    for position in chance.sample(used, 150):
        review.path.write_bytes(whole[:position] + bytes([chance.randrange(32, 127)]) + whole[position + 1 :])
        try:
            opened(Request(recording))
        except ct.InputError:
            refusals += 1
    assert refusals > 30


@pytest.mark.parametrize("name", ["rat.edf", "rat.csv", "rat.edf.ctreview", "other.ctreview"])
def test_an_export_never_replaces_an_input(tmp_path, name):
    with open_audit(Request(write_recording(tmp_path))).audit.review as review:
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        with pytest.raises(ct.InputError, match="never replaces"):
            review.export_csv(tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def overwrite_in_place(path, data):
    """As a sync program does: the same file, with its former time."""
    before = path.stat()
    with path.open("rb+") as file:
        file.write(data)
        file.truncate()
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("version", ["older", "diverged", "half-written"])
def test_a_review_that_is_overwritten_while_open_is_noticed_and_both_versions_are_kept(tmp_path, version):
    path, other = tmp_path / "r.ctreview", tmp_path / "other.db"
    with open_simple(path, []) as review:
        other.write_bytes(path.read_bytes())
        review.add(1, 2)
        if version == "diverged":
            with ct.open_review(other) as elsewhere:
                elsewhere.add(7, 8)
        theirs = other.read_bytes()[: 5000 if version == "half-written" else None]
        overwrite_in_place(path, theirs)
        with pytest.raises(SaveError, match="another version"):
            review.add(3, 4)
        assert review.put_back().read_bytes() == theirs
        review.add(3, 4)
    assert read_review(path).certain == intervals((1, 2), (3, 4))


def test_closing_an_overwritten_review_keeps_a_copy_and_the_next_opening_says_so(tmp_path):
    recording = write_recording(tmp_path)
    review = open_audit(Request(recording)).audit.review
    older = review.path.read_bytes()
    review.add(1, 2)
    overwrite_in_place(review.path, older)
    with pytest.warns(ct.InputWarning, match="does not hold all of your work"):
        review.close()
    (copy,) = tmp_path.glob("*.unsaved-*.ctreview")
    assert read_review(copy).certain == intervals((1, 2), *MARKED)
    assert copy.name in opened(Request(recording))[1][0]


def test_settings_that_could_not_be_saved_go_with_the_next_edit_and_spare_those_of_others(tmp_path):
    with open_simple(tmp_path / "r.ctreview") as review, ct.open_review(review.path) as script:
        review.wait_for_locks(0)
        with closing(sqlite3.connect(review.path)) as other, pytest.raises(SaveError):
            other.execute("BEGIN IMMEDIATE")
            review.remember(tolerance_s=2)
        review.add(1, 2)
        script.add(3, 4)
        assert read_review(review.path).settings.tolerance_s == 2
    with closing(connect(review.path, wait_s=0)) as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)
