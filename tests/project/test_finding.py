from datetime import timedelta
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.errors import SaveError
from ctreview.project import headers, places, walking
from ctreview.project.project import open_project, save_project
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.project.settings import ProjectSettings
from ctreview.review.model.actions import LogAction
from ctreview.review.opening.steps import open_audit
from tests.project.studies import (
    DAYS,
    box_folder,
    kinds,
    named,
    summary,
    write_crossover,
    write_file,
    write_log,
    write_run,
)
from tests.systems import link_or_skip

DAY_1 = [("G17", "ETX", "EEG1", 2), ("G18", "Vehicle", "EEG2", 2)]
DAY_1 += [("G19", "ETX", "EEG1", 2), ("G20", "Vehicle", "EEG2", 2)]
DAY_2 = [(rat, "ETX" if group == "Vehicle" else "Vehicle", *rest) for rat, group, *rest in DAY_1]


@pytest.fixture
def root(tmp_path):
    return tmp_path / "study"


def review(project, name):
    """Open a session as the window does, add a seizure, and return the review's seizures."""
    with open_audit(project.request(named(project, name))).audit.review as opened:
        onset_s = 10 * len(opened.intervals)
        opened.add(onset_s, onset_s + 5)
        return list(opened.intervals)


@pytest.mark.parametrize("is_flattened", [False, True])
def test_a_crossover_is_found_from_its_log_and_no_file_is_touched(root, is_flattened):
    write_crossover(root, is_flattened)
    before = sorted(root.rglob("*"))
    project = open_project(root)
    assert sorted(root.rglob("*")) == before
    assert summary(project) == DAY_1 + DAY_2 and project.problems == []
    session = named(save_project(project), "G20 2026-03-09")
    signal = ct.read_signal(session.path)
    assert (signal.channel, signal.start, signal.duration_s) == ("EEG2", DAYS[1], 120)
    assert session.design.dose_in(signal.start, 120) == 60
    assert all(name.startswith("BoxB_2026-03-09") for name in session.files)


def test_new_files_and_sessions_join_and_the_folder_can_be_moved(root):
    review(save_project(open_project(write_crossover(root))), "G18 2026-03-02")
    write_run(box_folder(root, 1, "A"), "BoxA", DAYS[0], [2])
    write_run(box_folder(root, 1, "A"), "BoxC", DAYS[0], [2, 3])
    moved = root.rename(root.with_name("elsewhere"))
    box_folder(moved, 1, "A").rename(moved / "first box")
    project = save_project(open_project(moved))
    assert ct.read_signal(named(project, "G18 2026-03-02").path).duration_s == 180
    with pytest.warns(ct.InputWarning, match="has grown"):
        assert review(project, "G18 2026-03-02") == [(0, 5), (10, 15)]
    assert [each.channel for each in project.sessions if each.row is None] == ["EEG1", "EEG2"]
    assert str(root) not in (moved / "ctreview-project.json").read_text()
    assert open_project(moved).unwritten == []


def test_a_reviewed_session_keeps_its_files_whatever_comes_and_goes(root):
    files = write_run(root / "G17", "a", DAYS[0], range(3), channels=["EEG"])
    write_log(root, ["G17,WT"], "Rat,Genotype")
    project = save_project(open_project(root))
    review(project, "G17 2026-03-02")
    files[1].unlink()
    project = save_project(project, ProjectSettings(longest_pause_h=0))
    assert [len(session.files) for session in project.sessions] == [2]
    for file in (files[0], files[2]):
        file.unlink()
    assert "has a review, but none of its files" in open_project(root).problems[0].message


@pytest.mark.parametrize(
    ("names", "minutes", "expected"),
    [
        (["a_001", "a_002", "b_001", "b_002"], [0, 1, 0, 1], [2, 2]),
        (["first", "second"], [0, 1], [2]),
        (["rat7", "rat8"], [0, 1], [1, 1]),  # the design names both
        (["box1", "box2", "box3"], [0, 0, 0], [1, 1, 1]),
        (["x_1", "x_2"], [0, 30], [1, 1]),
        (["{time}_001", "{time}_002", "{time}_001", "{time}_002"], [0, 0, 1, 1], [2, 2]),
        (["{time}_001", "{time}_002", "{time}_003"], [0, 1, 2], [3]),
        (["a_{time}", "a_{time}", "a_{time}"], [0, 90, 24 * 60], [2, 1]),
        (["a_{time}", "b_{time}"], [0, 1], [1, 1]),
        (["{time}"] * 4, [0, 0.25, 1, 1.25], [2, 2]),  # two boxes, with nothing but the time in their names
        (["{time}"] * 4, [0, 0.1, 1, 1.1], [1, 1, 1, 1]),  # either could follow either
    ],
)
def test_only_one_boxs_files_of_one_occasion_are_joined(root, names, minutes, expected):
    for name, minute in zip(names, minutes, strict=True):
        start = DAYS[0] + timedelta(minutes=minute)
        write_file(root / "raw" / f"{name.format(time=f'{start:%Y%m%d_%H%M%S}')}.edf", start, ["EEG"])
    write_log(root, ["rat7,WT", "rat8,KO"], "Rat,Genotype")
    assert [len(session.files) for session in open_project(root).sessions] == expected


def test_a_flat_folder_stays_as_it_was(root):
    first, second = write_run(root, "a", DAYS[0], channels=["EEG"])
    write_run(root / "old", "b", DAYS[0], channels=["EEG"])
    before = sorted(root.rglob("*"))
    project = save_project(open_project(root))
    assert [(each.name, each.path) for each in project.sessions] == [
        (first.stem, first),
        (second.stem, second),
    ]
    assert sorted(root.rglob("*")) == before
    project = save_project(project, ProjectSettings(flat=False))
    assert [len(each.files) for each in open_project(root).sessions] == [2, 2]


def test_the_users_timeline_stands_for_its_files_and_a_damaged_file_is_named(root):
    write_run(root / "G17" / "raw", "a", DAYS[0], channels=["EEG"])
    (root / "G17" / "mine.timeline").write_text('folder = "raw"\npattern = "*.edf"\n')
    (root / "G17" / "broken.edf").write_text("nothing")
    project = open_project(root)
    assert [each.path.name for each in project.sessions] == ["mine.timeline"]
    assert kinds(project) == [("files", None)] and "broken.edf" in project.problems[0].message


def test_a_stray_file_does_not_hide_the_subfolders_and_a_backup_is_named(root):
    write_file(root / "test.edf", DAYS[0], ["EEG"])
    write_file(root / "day1" / "a.edf", DAYS[1], ["EEG"])
    write_log(root, ["a,G17"], "File,Rat")
    assert [session.animal for session in open_project(root).sessions] == [None, "G17"]
    write_file(root / "old" / "test.edf", DAYS[0], ["EEG"])
    assert "old/test.edf has the name and the start of test.edf" in open_project(root).problems[0].message


def test_reopening_reads_only_the_headers_of_new_files(root, monkeypatch):
    open_project(write_crossover(root))
    (new,) = write_run(box_folder(root, 2, "B"), "BoxB", DAYS[1], [2])
    opened = []
    open_recording = headers.open_recording
    monkeypatch.setattr(headers, "open_recording", lambda path: opened.append(path) or open_recording(path))
    assert len(open_project(root).sessions[-1].files) == 3 and opened == [new]


def test_a_read_only_folder_gets_its_timelines_in_the_data_folder(root, monkeypatch):
    replacing = places.replacing

    def refuse_inside(path, **keywords):
        if path.is_relative_to(root):
            raise SaveError("read-only")
        return replacing(path, **keywords)

    before = sorted(write_crossover(root).rglob("*"))
    monkeypatch.setattr(places, "replacing", refuse_inside)
    with pytest.warns(ct.InputWarning, match="cannot be written to"):
        review(save_project(open_project(root)), "G18 2026-03-02")
    project = open_project(root)
    assert project.unwritten == [] and review(project, "G18 2026-03-02") == [(0, 5), (10, 15)]
    assert sorted(root.rglob("*")) == before


def test_a_disk_a_loop_and_a_folder_past_the_limits_are_refused(root, monkeypatch):
    with pytest.raises(ct.InputError, match="whole disk"):
        walking.walk(Path(root.anchor))
    root.joinpath(*"abcdefghijk").mkdir(parents=True)
    with pytest.raises(ct.InputError, match="more than 10 folders deep"):
        open_project(root)
    monkeypatch.setattr(walking, "MAX_FILES", 5)
    with pytest.raises(ct.InputError, match="more than 5 files"):
        open_project(root)
    link_or_skip(root / "a" / "back", root)
    with pytest.raises(ct.InputError, match="leads back"):
        open_project(root)


def test_a_linked_folder_counts_once(root):
    write_run(root.parent / "disk", "a", DAYS[0], channels=["EEG"])
    write_run(root / "own", "b", DAYS[0], channels=["EEG"])
    for name, target in (
        ("again", root / "own"),
        ("one", root.parent / "disk"),
        ("two", root.parent / "disk"),
    ):
        link_or_skip(root / name, target)
    assert sorted(each.files[0][0] for each in open_project(root).sessions) == ["a", "b"]


def test_a_late_file_is_told_by_the_name_of_its_session(tmp_path):
    def open_g19():
        project = save_project(open_project(tmp_path))
        return open_without_samples(project.request(named(project, "G19 2026-03-09")), "AB")

    write_crossover(tmp_path)
    audit = open_g19()
    with audit.review.editing(LogAction.EXCLUDE_LIST, list_name="noise") as draft:
        draft.exclude(1, 2, "noise")
    audit.review.close()
    write_run(box_folder(tmp_path, 2, "B"), "BoxB", DAYS[1], numbers=[2])
    with pytest.warns(ct.InputWarning, match="^G19 2026-03-09 has grown to 3 min"):
        open_g19().review.close()
