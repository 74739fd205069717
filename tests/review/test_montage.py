import re

import pytest

from ctreview.core.channel_roles import ChannelRole
from ctreview.core.errors import InputError
from ctreview.review.model.montage import MAIN, MAIN_TRACE, Montage, MontageTrace, TraceFilters
from ctreview.review.montage.animal import animal_channels
from tests.channels import write_animal
from tests.lab import open_and_close, read_rows
from tests.sleeping import write_sleeper

RACK = "EEG1,EMG1,EEG2,EMG2"


def sort(names, main, known="", foreign=""):
    return animal_channels(names.split(","), main, known.split(","), set(foreign.split(",")) - {""})


@pytest.mark.parametrize(
    ("names", "main", "known", "foreign", "own", "unclear"),
    [
        ("EEG,Neck EMG,Temp,TTL", "EEG", "", "", "Neck EMG,Temp", "TTL"),
        ("Cortex,Thalamus,EMG", "Thalamus", "", "", "Cortex,EMG", ""),
        ("EEG 1,EEG 2,EMG", "EEG 1", "", "", "EMG", "EEG 2"),
        ("EEG 1,EEG 2,EMG", "EEG 1", "", "EEG 2", "", "EMG"),
        ("EEG,EMG1,EMG2", "EEG", "", "", "EMG1,EMG2", ""),
        (RACK, "EEG2", "", "", "EMG2", "EEG1,EMG1"),
        (RACK, "EEG2", "EEG2", "EEG1", "EMG2", ""),
        (RACK, "EEG1", "EEG1,EMG1,EMG2", "", "EMG1", "EEG2,EMG2"),
        (RACK, "EEG1", "EEG1,EMG2", "EEG2,EMG1", "EMG2", ""),
        ("EEG1,EEG2,EMG1", "EEG2", "", "", "", "EEG1,EMG1"),
        ("EEG1,EEG2,EMG1", "EEG2", "EEG2,EMG1", "", "EMG1", "EEG1"),
        ("Bob EEG,Bob EMG,Tom EEG,Tom EMG", "Tom EEG", "", "", "Tom EMG", "Bob EEG,Bob EMG"),
        ("EEG1 Ref,EMG1 Ref,EEG2 Ref,EMG2 Ref,TTL", "EEG1 Ref", "", "EEG2 Ref", "EMG1 Ref", "TTL"),
        ("B1 EEG1,B1 EMG1,B1 EEG2,B1 EMG2,B2 EEG1", "B1 EEG2", "", "B1 EEG1", "B1 EMG2", "B2 EEG1"),
        ("Bob EEG,Tom EEG", "Tom EEG", "", "", "", "Bob EEG"),
        ("R1 EEG1,R1 EEG2,R1 EMG1,R2 EEG1,R2 EMG2", "R1 EEG2", "", "R2 EEG1", "R1 EEG1,R1 EMG1", ""),
        ("EEG1 A,EEG2 A,EMG A,EEG1 B,EMG B", "EEG1 B", "", "", "EMG B", "EEG1 A,EEG2 A,EMG A"),
    ],
)
def test_only_channels_that_are_clearly_the_animals_are_its_own(names, main, known, foreign, own, unclear):
    animal = sort(names, main, known, foreign)
    assert (",".join(animal.own), ",".join(animal.unclear)) == (own, unclear)


def test_a_montage_is_fitted_to_another_animal_by_role():
    emg = MontageTrace("EMG1", ChannelRole.EMG, filters=TraceFilters(10), gain=2)
    difference = MontageTrace("R1 Ctx", ChannelRole.EEG, reference=MAIN)
    montage = Montage((emg, MAIN_TRACE, difference, MontageTrace("Temp1", ChannelRole.TEMPERATURE)))
    assert Montage.from_json(montage.to_json()) == montage
    fitted = sort("R2 Thalamus,R2 Ctx,R2 Neck,EMG1", "R2 Thalamus").fitted(montage)
    assert [(each.channel, each.reference, each.gain) for each in fitted.further] == [
        ("R2 Neck", None, 2),
        ("R2 Ctx", MAIN, 1),
    ]
    assert fitted.traces[0].filters == TraceFilters(10)


@pytest.mark.parametrize("names", ["EEG1,EMG1,EEG2", RACK])
def test_a_projects_montage_never_takes_the_neighbours_emg(names):
    montage = Montage().with_traces([MontageTrace("EMG1", ChannelRole.EMG)])
    assert "EMG1" not in [each.channel for each in sort(names, "EEG2").fitted(montage).traces]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: TraceFilters(30, 10), "leave nothing"),
        (lambda: TraceFilters(notch_hz=float("nan")), "above 0"),
        (lambda: MontageTrace("EMG", gain=0), "gain"),
        (lambda: MontageTrace("EMG", reference="EMG"), "minus itself"),
        (lambda: Montage(()), "exactly one"),
        (lambda: Montage().with_traces(64 * [MontageTrace("EMG")]), "room for 64"),
    ],
)
def test_an_impossible_montage_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def remember(path, montage):
    open_and_close(path, lambda editor: editor.audit.review.remember(montage=montage), signal={"channel": 0})


def test_the_figure_and_the_queue_take_the_reviews_montage(tmp_path, command):
    emg = MontageTrace("EMG", ChannelRole.EMG, is_inverted=True)
    remember(write_animal(tmp_path / "rat.edf"), Montage((emg, MAIN_TRACE)))
    command("trace rat.edf 0 20 --channel EEG -o rat.svg")
    texts = re.findall(r">([^<>]+)</text>", (tmp_path / "rat.svg").read_text("utf-8"))
    assert [text for text in texts if text.startswith(("E", "Temp"))] == ["EMG, inverted", "EEG"]
    command("cases rat.edf -o queue.csv")
    assert float(read_rows(tmp_path / "queue.csv")[-1]["muscle"]) > 3


def test_sleep_is_staged_with_the_channel_that_the_montage_calls_the_emg(tmp_path, command):
    path = write_sleeper(tmp_path / "rat.edf", names=("EEG", "Ch 2"))
    remember(path, Montage().with_traces([MontageTrace("Ch 2", ChannelRole.EMG)]))
    assert ",REM," in command("sleep rat.edf").out
