"""A review stays with its animal and its recording, as files grow, shrink, move and gain neighbours."""

import json
import shutil
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded
from tests.lab import (
    DETECTED,
    MARKED,
    accept_first,
    bursts,
    open_and_close,
    read_rows,
    write_edf,
    write_list,
    write_recording,
)
from tests.released import observe
from tests.spans import intervals

FIRST, SECOND = {"channel": "EEG 1"}, {"channel": "EEG 2"}


@pytest.fixture
def cage(tmp_path):
    """Two channels, of which the first has a decision."""
    write_list(tmp_path / "cage.csv", MARKED)
    path = write_edf(tmp_path / "cage.edf", bursts(), 2 * bursts([(60, 70), (150, 155)]))
    open_and_close(path, accept_first, signal=FIRST, parameters=lambda _: ct.Parameters.preset("P1"))
    return path


def write_first(folder, duration_s):
    return write_edf(folder / "rat.edf", bursts()[: duration_s * 200], physical_range=(-1, 1))


def undo(editor):
    editor.undo_or_redo("undo")


def test_another_channel_gets_a_question_and_the_same_one_does_not(cage):
    with pytest.raises(ChoiceNeeded, match="EEG 1"):
        open_and_close(cage, signal={"channel": 1})
    for same in ({"channel": "0"}, {"channel": "eeg 1"}, {}):
        opened, warnings = open_and_close(cage, signal=same)
        assert (len(opened.audit.review.history.entries), warnings) == (1, [])


def test_the_same_animal_keeps_its_edits_and_its_times_and_the_change_is_logged(cage, command, tmp_path):
    audit = open_and_close(cage, signal=SECOND, same_animal=True)[0].audit
    assert (
        audit.review.marks[0].status,
        audit.parameters.tau_ns,
        len(audit.findings.detection.seizures),
    ) == ("accepted", 0.7, 2)
    opened, warnings = open_and_close(cage, undo, signal={"gain": 2})
    assert (opened.audit.signal.channel, opened.audit.progress[0], warnings) == ("EEG 2", 0, [])
    command("export cage.edf --format history -o trail.csv")
    assert [row["action"] for row in read_rows(tmp_path / "trail.csv")] == [
        "accept", "change the channel from EEG 1 to EEG 2", "change the gain from 1 to 2", "undo accept"
    ]  # fmt: skip


def test_another_animal_has_its_own_review_for_every_command(cage, command, tmp_path):
    write_list(tmp_path / "cage_sleep.csv", [(55, 75)])
    for _ in range(2):
        audit = open_and_close(cage, accept_first, signal=SECOND, same_animal=False)[0].audit
        assert (audit.review.path.name, audit.progress) == ("cage.edf.channel-EEG 2.ctreview", (1, 2))
        assert not (audit.expert or audit.review.excluded), "those lists are the first animal's"
    with pytest.raises(ChoiceNeeded, match="Choose one with --channel"):
        open_and_close(cage)
    assert "--channel" in command("export cage.edf -o out.csv", status=2).err
    for channel, count in (("EEG 1", 7), ("EEG 2", 1)):
        command(f"export cage.edf --channel '{channel}' -o out.csv")
        assert [row["channel"] for row in read_rows(tmp_path / "out.csv")] == [channel] * count
    assert open_and_close(audit.review.path, signal=FIRST)[0].audit.review.path.name == "cage.edf.ctreview"


def test_commands_do_not_lend_one_channels_review_to_another_in_silence(cage, command):
    with ct.open_review(f"{cage}.ctreview") as review:
        review.exclude(55, 75)
    assert json.loads(command("score cage.edf --channel 1 --json").out)["events"]["detections"] == 2
    assert "has no review yet" in command("export cage.edf --channel 1 -o out.csv", status=2).err
    with pytest.warns(ct.InputWarning, match="on channel EEG 1"):
        ct.open_review(f"{cage}.ctreview", ct.read_signal(cage, 1)).close()


def test_a_sleep_list_that_comes_later_is_one_step_which_stays_undone(tmp_path, command):
    recording = write_recording(tmp_path)
    open_and_close(recording, accept_first)
    write_list(tmp_path / "rat_sleep.csv", [(25, 40), (170, 175)])

    def false_detections():
        return json.loads(command("score rat.edf --json").out)["fp"]

    assert false_detections() == 0
    opened, (warning,) = open_and_close(recording)
    assert (opened.audit.scores.original.score.fp, "rat_sleep.csv" in warning) == (0, True)
    assert open_and_close(recording, undo)[1] == []
    opened, warnings = open_and_close(recording)
    assert (len(opened.audit.review.excluded), opened.audit.progress[0], warnings) == (0, 1, [])
    assert false_detections() == opened.audit.scores.original.score.fp == 1
    write_list(tmp_path / "rat_sleep.csv", [(25, 40), (45, 48)])
    assert open_and_close(recording)[0].audit.review.excluded == intervals((45, 48))


def test_a_list_of_seizures_that_comes_later_is_offered(tmp_path):
    recording = write_recording(tmp_path, marked=None)
    open_and_close(recording, accept_first)
    write_list(tmp_path / "rat.csv", MARKED)
    opened, _ = open_and_close(recording)
    assert (opened.unused_annotations.events["seizure"], opened.audit.progress[0]) == (intervals(*MARKED), 1)


def test_a_list_chosen_by_hand_is_the_original_even_when_it_is_gone(tmp_path, command):
    chosen = write_list(tmp_path / "second look.csv", MARKED[:3])
    open_and_close(write_recording(tmp_path), annotations=chosen)
    for _ in range(2):
        printed = command("score rat.edf --json")
        assert json.loads(printed.out)["events"]["expert_seizures"] == 3 and "second look.csv" in printed.err
        chosen.unlink(missing_ok=True)
    assert (
        json.loads(command("score rat.edf --json --annotations rat.csv").out)["events"]["expert_seizures"]
        == 7
    )


def test_a_recording_that_was_cut_counts_only_what_is_left_and_loses_nothing(tmp_path, command):
    write_list(tmp_path / "rat.csv", MARKED)
    open_and_close(write_first(tmp_path, 180), lambda editor: editor.accept_matches())
    opened, (warning,) = open_and_close(write_first(tmp_path, 90))
    assert "it lasts 90.0 s" in warning and opened.unused_annotations is None
    assert (opened.audit.scores.original.score.events.expert_seizures, opened.audit.progress) == (3, (5, 8))
    assert "4 seizures past the end" in command("export rat.edf --format summary -o summary.csv").err
    assert float(read_rows(tmp_path / "summary.csv")[0]["seizures_per_hour"]) == 3 * 3600 / 90
    opened, warnings = open_and_close(write_first(tmp_path, 180))
    assert (opened.audit.expert, opened.audit.progress, warnings) == (intervals(*MARKED), (2, 7), [])


@pytest.mark.parametrize("edits", [(), (accept_first,)])
@pytest.mark.parametrize("first_s", [85, 100], ids=["between seizures", "within one"])
def test_a_recording_that_grew_keeps_its_review_and_gains_the_later_rows(tmp_path, edits, first_s):
    write_list(tmp_path / "rat.csv", MARKED)
    open_and_close(write_first(tmp_path, first_s), *edits)
    open_and_close(write_first(tmp_path, 125))
    opened, (warning,) = open_and_close(write_first(tmp_path, 180))
    assert "has grown" in warning and "2 later seizures" in warning and opened.unused_annotations is None
    opened, warnings = open_and_close(tmp_path / "rat.edf")
    assert opened.audit.expert == opened.audit.review.intervals == intervals(*MARKED)
    assert (opened.audit.progress, warnings) == ((len(edits), 7), [])
    with ct.open_review(opened.audit.review.path) as review:
        steps = sum(iter(review.undo, False))
        assert sum(iter(review.redo, False)) == steps and review.intervals == intervals(*MARKED)


def test_growth_touches_no_decision(tmp_path):
    write_list(tmp_path / "rat.csv", MARKED)
    open_and_close(write_first(tmp_path, 100), lambda editor: editor.audit.review.accept(90, 100))
    audit = open_and_close(write_first(tmp_path, 180))[0].audit
    assert (audit.expert[3], audit.review.intervals[3], audit.review.marks[3].status) == (
        (90, 105),
        (90, 100),
        "accepted",
    )


def test_a_script_can_go_on_in_a_recording_that_grew(tmp_path):
    ct.open_review(tmp_path / "r.ctreview", ct.read_signal(write_first(tmp_path, 85)), MARKED[:3]).close()
    with ct.open_review(
        tmp_path / "r.ctreview", ct.read_signal(write_first(tmp_path, 180)), MARKED
    ) as review:
        review.add(170, 175)
        assert review.intervals == intervals(*MARKED, (170, 175))


def test_a_renamed_recording_finds_its_review_and_another_does_not(tmp_path, command):
    open_and_close(write_recording(tmp_path), accept_first)
    renamed = (tmp_path / "rat.edf").rename(tmp_path / "rat 7.edf")
    assert open_and_close(write_edf(tmp_path / "other.edf", bursts(DETECTED[:2])))[0].audit.progress[0] == 0
    assert "rat.edf.ctreview is its review" in command("export 'rat 7.edf' -o out.csv").err
    opened, (warning,) = open_and_close(renamed)
    assert (opened.audit.progress, "was reviewed as rat.edf" in warning) == ((1, 7), True)
    assert sorted(path.name for path in tmp_path.glob("*.ctreview")) == [
        "other.edf.ctreview",
        "rat 7.edf.ctreview",
    ]
    assert open_and_close(renamed)[1] == []


def test_the_reviews_of_several_animals_follow_a_rename_together(cage, tmp_path):
    open_and_close(cage, accept_first, signal=SECOND, same_animal=False)
    renamed = cage.rename(tmp_path / "cage 2.edf")
    assert [open_and_close(renamed, signal=each)[0].audit.progress for each in (SECOND, FIRST)] == [
        (1, 2),
        (1, 7),
    ]


def test_a_copied_review_never_opens_the_originals_recording_unasked(tmp_path):
    (tmp_path / "a").mkdir()
    original = write_recording(tmp_path / "a")
    open_and_close(original, accept_first)
    copy = shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert open_and_close(copy / "rat.edf.ctreview")[0].audit.signal.path == copy / "rat.edf"
    shutil.copy(tmp_path / "a" / "rat.edf.ctreview", copy)
    renamed = (copy / "rat.edf").rename(copy / "renamed.edf")
    with pytest.raises(ChoiceNeeded, match="seems to be a copy"):
        open_and_close(copy / "rat.edf.ctreview")
    open_and_close(copy / "rat.edf.ctreview", undo, recording=original)
    assert open_and_close(original)[0].audit.progress[0] == 1
    assert open_and_close(renamed)[0].audit.review.path.parent == copy


def test_our_own_detections_never_pass_as_the_experts(tmp_path, command):
    recording = write_recording(tmp_path, marked=None)
    command("detect rat.edf -o rat.csv")
    printed = command("score rat.edf")
    assert "own detector" in printed.err and "ideal" not in printed.out and "against itself" in printed.out
    assert json.loads(command("score rat.edf --json").out)["grade"] is None
    audit = open_and_close(recording, accept_first)[0].audit
    assert {mark.source for mark in audit.review.marks} == {"algorithm"}
    with ct.open_review(tmp_path / "r.ctreview", audit.signal, ct.read_intervals("rat.csv")) as review:
        assert review.marks[0].source == "algorithm"


def test_an_imported_detection_that_is_deleted_stays_on_record(tmp_path, command):
    signal = ct.read_signal(write_recording(tmp_path, marked=None))
    command("detect rat.edf -o rat.csv")
    with ct.open_review(tmp_path / "r.ctreview", signal, ct.read_intervals("rat.csv")) as review:
        imported = review.marks[0]
        review.move(imported.id, onset_s=imported.onset_s + 1)
        review.delete(imported.id)
        review.accept(1, 3)
        review.delete(review.marks[0].id)
        assert [mark.id for mark in review.history.layers.rejected.marks] == [imported.id]


def test_with_no_annotations_no_rate_is_called_false(tmp_path, command):
    write_recording(tmp_path, marked=None)
    write_recording(tmp_path, "control", marked=[])
    for line in ("rat.edf --screenshot window.png", "score control.edf --szcore"):
        printed = command(line).out
        assert "7 detections, 140.0 an hour" in printed and "F1" not in printed and "false" not in printed


def test_a_review_that_the_first_release_left_opens_as_it_was(tmp_path):
    observe.write_recording(tmp_path)
    write_list(tmp_path / "rat_sleep.csv", [(170, 175)])
    shutil.copy(
        Path(observe.__file__).with_name("review-1-from-window.ctreview"), tmp_path / "rat.edf.ctreview"
    )
    opened, warnings = open_and_close(tmp_path / "rat.edf")
    audit, settings = opened.audit, opened.audit.settings
    assert (audit.progress, audit.parameters, warnings) == (
        (2, 7),
        ct.SpikeWaveParameters(3, True, (0, 8)),
        [],
    )
    assert (settings.rules.edges, settings.tolerance_s, list(settings.raters)) == ("whole", 0.7, ["second"])
    assert (settings.arrangement.order, settings.arrangement.kind) == ("doubt", "disagreements")
    assert open_and_close(tmp_path / "rat.edf", lambda editor: editor.undo_or_redo("redo"))[
        0
    ].audit.progress == (
        3,
        7,
    )
