"""Whatever is asked to be written, and wherever, no file is destroyed."""

import ast
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import ctreview as ct
from ctreview.core import files
from ctreview.core.folders import data_folder
from ctreview.review.export import EXPORT_FORMATS
from tests.lab import MARKED, accept_first, open_and_close, write_list, write_recording
from tests.systems import try_to_link

WRITERS = ["detect a.edf -o {}", *(f"export a.edf --format {name} -o {{}}" for name in EXPORT_FORMATS)]
PROTECTED = [
    *("a.edf", "a.csv", "a.edf.ctreview", "b.edf", "b.csv", "b_sleep.csv", "b.edf.ctreview"),
    *("animals.csv", "design.csv", "review.bak", "link.csv", "c.eeg", "samples.csv", "new.ctreview"),
]


@pytest.fixture
def lab(tmp_path):
    for name in "ab":
        open_and_close(write_recording(tmp_path, name), accept_first)
    write_list(tmp_path / "b_sleep.csv", [(1, 5)])
    for name in ("animals.csv", "design.csv"):
        (tmp_path / name).write_text("session,animal\na,Rat 1\n")
    shutil.copy(tmp_path / "b.edf.ctreview", tmp_path / "review.bak")
    try_to_link(tmp_path / "link.csv", "b.edf")
    (tmp_path / "c.vhdr").write_text("Brain Vision Data Exchange Header File Version 1.0\n")
    (tmp_path / "c.eeg").write_bytes(bytes(400))
    (tmp_path / "samples.csv").write_text(
        "time_s,EEG (mV)\n" + "".join(f"{n / 100},{n % 7}\n" for n in range(3000))
    )
    return tmp_path


def protected_in(lab):
    """All but the link, on a Windows that makes none."""
    return [name for name in PROTECTED if name != "link.csv" or (lab / name).is_symlink()]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("line", [*WRITERS, "--screenshot {}"])
def test_an_input_of_any_recording_is_refused(lab, command, line):
    before = contents(lab)
    for name in protected_in(lab):
        assert "never replaces" in command(line.format(name), status=2).err, name
    assert contents(lab) == before


def test_the_exports_of_a_script_are_refused_too(lab):
    with ct.open_review(lab / "a.edf.ctreview") as review:
        for export in (review.export_csv, review.export_history, review.continue_in):
            for name in protected_in(lab)[:-1]:
                with pytest.raises(ct.InputError, match="never replaces"):
                    export(lab / name)


@pytest.mark.parametrize("line", [*WRITERS, "--screenshot {}"])
def test_an_empty_file_and_our_own_output_are_replaced_and_any_other_is_set_aside(lab, command, line):
    target, names = lab / "out.dat", {*contents(lab), "out.dat"}
    target.touch()
    assert command(line.format(target.name)).err == command(line.format(target.name)).err == ""
    assert set(contents(lab)) == names
    for count, precious in enumerate([b"my notes", target.read_bytes() + b"a row typed by hand"], 1):
        target.write_bytes(precious)
        warning = command(line.format(target.name)).err
        (kept,) = [path for path in lab.glob("out.until-*.dat") if path.read_bytes() == precious]
        assert kept.name in warning and len(contents(lab)) == len(names) + count


@pytest.mark.parametrize(
    "line", [*(w for w in WRITERS if "events" not in w and "mne" not in w), "--screenshot {}"]
)
def test_our_output_is_known_on_another_computer(lab, command, line):
    command(line.format("out.dat"))
    shutil.rmtree(data_folder())
    assert command(line.format("out.dat")).err == ""


@pytest.mark.parametrize("is_other_computer", [False, True])
def test_an_edited_output_is_set_aside_after_a_move(lab, command, is_other_computer):
    command("export a.edf -o first.csv")
    edited = (lab / "first.csv").read_bytes() + b"a row typed by hand"
    (lab / "moved.csv").write_bytes(edited)
    if is_other_computer:
        shutil.rmtree(data_folder())
    assert "is kept as" in command("export a.edf -o moved.csv").err
    assert [path.read_bytes() for path in lab.glob("moved.until-*")] == [edited]


def test_the_draft_of_a_killed_process_goes_at_the_next_write_and_a_living_ones_stays(tmp_path):
    script = "import os, sys\nfrom ctreview.core.files import replacing\n"
    script += "with replacing(sys.argv[1]) as draft: draft.touch(); os._exit(0)"
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.csv"], check=True)
    (abandoned,) = tmp_path.glob("*.part")
    with files.replacing(tmp_path / "b.csv") as living:
        living.touch()
        with files.replacing(tmp_path / "c.csv") as draft:
            draft.touch()
        assert living.exists() and not abandoned.exists()


def test_our_output_of_another_kind_is_set_aside_and_if_it_pairs_refused(lab, command):
    command("export a.edf -o out.csv")
    assert "is kept as" in command("detect a.edf -o out.csv").err
    write_recording(lab, "new", marked=None)
    command("detect new.edf -o new.csv")
    command("detect new.edf -o new.csv")
    assert "goes with a recording" in command("export a.edf -o new.csv", status=2).err
    with (lab / "new.csv").open("a") as file:
        file.write("170,175,5,False,False\n")
    assert "goes with a recording" in command("detect new.edf -o new.csv", status=2).err


@pytest.mark.parametrize("line", WRITERS)
def test_a_place_that_cannot_be_written_is_explained(lab, command, line):
    assert "cannot be written" in command(line.format("missing/out.dat"), status=2).err


def test_a_failed_write_sets_nothing_aside(lab, monkeypatch):
    def held(*_):
        raise PermissionError(13, "in use")

    notes = write_list(lab / "notes.csv", MARKED)
    with ct.open_review(lab / "a.edf.ctreview") as review:
        before = contents(lab)
        monkeypatch.setattr(Path, "replace", held)
        with pytest.raises(ct.InputError, match="in use"):
            review.export_csv(notes)
    assert contents(lab) == before


def test_only_our_own_files_are_written_past_the_guard():
    package = Path(ct.__file__).parent
    users = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and any(x.name.startswith("replacing") for x in node.names)
    }
    own_files = {
        "formats/clock_file.py",
        "formats/demo.py",
        "project/demo_trial.py",
        "project/places.py",
        "project/status.py",
        "formats/recordings/timeline/text.py",
        "review/scorers/consensus.py",
        "review/storage/places.py",
        "review/storage/review_file.py",
        "study/cohort/cache.py",
        "study/parameter_sets.py",
    }
    assert users == {"sources/guard.py", *own_files}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot sync a folder")
def test_the_file_and_then_its_folder_are_synced_in_full_on_macos(tmp_path, monkeypatch):
    target, synced = tmp_path / "out.csv", []

    def note(descriptor, _request):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), target.exists()))

    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace(fcntl=note, F_FULLFSYNC=51))
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="darwin"))
    with files.replacing(target) as draft:
        draft.write_text("whole")
    assert synced == [(False, False), (True, True)]
