"""Hypnograms as states, and the layouts in which labs keep them."""

import numpy as np
import pytest

from ctreview import InputError, InputWarning, read_intervals, read_signal
from ctreview.core.errors import ChoiceNeeded, collect_warnings
from ctreview.formats.annotations import read_excluded, read_hypnogram
from ctreview.formats.annotations.hypnograms import StatesUnclear, state_named
from ctreview.formats.annotations.racine import racine_stage
from ctreview.formats.choices import AnnotationChoices

STAGES = 3 * ["Wake"] + 4 * ["NREM"] + 2 * ["REM"] + 3 * ["Wake"]
BOUTS = [(0, 12, "wake"), (12, 28, "NREM"), (28, 36, "REM"), (36, 48, "wake")]
CODES = {"Wake": 2, "NREM": 3, "REM": 1}
NAMED_CODES = ["wake=2,NREM=3,rem=1"]


def epochs(pattern, header=""):
    chances = np.random.default_rng(0).dirichlet([0.2] * 3, len(STAGES))
    rows = (
        pattern.format(*chance, stage=stage, code=CODES[stage], n=n, at=4 * n, power=900 * chance[0])
        for n, (stage, chance) in enumerate(zip(STAGES, chances, strict=True))
    )
    return header + "\n".join(rows) + "\n"


def misleep(section):
    return (
        "READ ONLY! DO NOT EDIT!\n4-INIT 3-Wake 2-REM 1-NREM\nSave time: 2025-01-15 09:00:00\n"
        "==========Marker==========\n00:00:00:05, 5.5, 1, 00:00:00:05, 5.5, 0, 1, injection\n"
        f"==========Start-End==========\n=========={section}==========\n"
    ) + "".join(
        f"00:00:00:{a:02}, {a}, 1, 00:00:00:{b - 1}, {b - 1}, 0, 1, {state}\n" for a, b, state in BOUTS
    )


LAYOUTS = {
    "bouts": "start,end,state\n" + "".join(f"{a},{b},{state}\n" for a, b, state in BOUTS),
    "bare": epochs("{stage}"),
    "timed": epochs("{at},{stage},{0}", "time,stage,confidence\n"),
    "comments": epochs("{stage}", "# Rat 7\n# Sleep stage for each epoch\n# grid: 540\n#segments 12 4\n"),
    "repeated comments": epochs("{stage}", "#\n# Wake, NREM or REM\n#\n\n"),
    "comments and a header": epochs("{stage}", "% REM was checked\nStage\n"),
    "a comment among them": epochs("{stage}").replace("\nREM", "\n# lights off\nREM", 1),
    "probabilities": epochs("{stage},{0},{1},{2}", "# Epochs: 12, 4 s\nStage,REM prob,NREM prob,Wake prob\n"),
    "probabilities first": epochs("{0}\t{1}\t{stage}", "p1\tp2\tprediction\n"),
    "probabilities, no header": epochs("{stage},{0},{1}"),
    "powers": epochs("{stage};{power:.1f};{1:.3f}", "State;Delta;EMG\n"),
    "numbered, with probabilities": epochs("{n},{stage},{0},{1}", "Epoch,Stage,P(W),P(N)\n"),
    "MiSleep": misleep("Sleep stage"),
    "newer MiSleep": misleep("Sleep state"),
}
CODED_LAYOUTS = {
    "bare": epochs("{code}"),
    "with a flag": epochs("{code}\t0"),
    "after a flag": epochs("0,{code}"),
    "probabilities": epochs("{code},{0},{1}", "stage,a,b\n"),
}


@pytest.fixture
def bouts(saved, recording):
    def bouts(text, **choices):
        found = read_hypnogram(saved(text), recording(48), AnnotationChoices(epoch_s=4, **choices))
        return [(*span, state) for span, state in zip(found, found.labels, strict=True)]

    return bouts


@pytest.fixture
def excluded(saved, recording):
    def excluded(text, **choices):
        with collect_warnings():
            return list(read_excluded(saved(text), recording(48), AnnotationChoices(epoch_s=4, **choices)))

    return excluded


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_states_and_the_sleep(bouts, excluded, text):
    assert bouts(text) == BOUTS
    assert excluded(text) == [(12, 28), (28, 36)]


@pytest.mark.parametrize("text", CODED_LAYOUTS.values(), ids=CODED_LAYOUTS)
def test_codes_are_read_once_they_are_named(bouts, excluded, text):
    with pytest.raises(InputError, match=r"which states|several columns"):
        bouts(text)
    assert bouts(text, labels=NAMED_CODES) == BOUTS
    assert excluded(text, labels=NAMED_CODES) == excluded(text, labels=["1,3"]) == [(12, 28), (28, 36)]


def test_the_question_about_codes_shows_how_to_answer(bouts):
    with pytest.raises(StatesUnclear, match="wake=2,NREM=3,REM=1") as question:
        bouts(CODED_LAYOUTS["bare"])
    assert question.value.labels == ["2", "3", "1"]


@pytest.mark.parametrize(
    ("first", "onset_s"), [("Wake,NaN,0.5", 0), ("Wake,,", 0), ("Unknown,NaN,NaN", 4), ("Unknown,0.1,x", 4)]
)
def test_a_first_epoch_without_its_probabilities_shifts_nothing(bouts, first, onset_s):
    rest = epochs("{stage},{0},{1}").split("\n", 1)[1]
    assert bouts(f"Stage,REM prob,NREM prob\n{first}\n{rest}") == [(onset_s, 12, "wake"), *BOUTS[1:]]


def test_an_empty_row_among_probabilities_is_refused(bouts):
    with pytest.raises(InputError, match="row 10: it is empty"):
        bouts(LAYOUTS["probabilities"].replace("\nREM", "\n\nREM", 1))


@pytest.mark.parametrize(
    ("state", "labels"),
    [
        ("wake", ["W", "Active wake", "Sleep stage W", "Wake X"]),
        ("NREM", ["nrem", "Non REM", "N-REM", "NR", "SWS", "N2", "Sleep stage 3", "slow-wave sleep"]),
        ("REM", ["R", "REM X", "PS", "Sleep stage R", "REM sleep"]),
        (None, ["2", "sleep", "S", "pre-REM", "artefact", ""]),
    ],
)
def test_the_names_of_states(state, labels):
    assert [state_named(label) for label in labels] == [state] * len(labels)


def test_rows_are_laid_end_to_end(bouts):
    assert bouts("start,end,state\n0,11,W\n12,19,N1\n20,27,N2\n22,24,SWD\n28,35,R\n36,48,W\n") == BOUTS
    with pytest.warns(InputWarning, match="row 2: it overlaps the next row"):
        assert bouts(LAYOUTS["bouts"].replace("0,12", "0,14")) == BOUTS


def test_an_unknown_stage_leaves_its_time_without_a_state(bouts):
    with pytest.warns(InputWarning, match='row 4: labelled "IS"'):
        assert bouts(LAYOUTS["bouts"].replace(",REM", ",IS")) == [*BOUTS[:2], BOUTS[3]]


def test_a_plain_list_of_spans_has_no_states(bouts):
    assert bouts("start,end\n12,36\n") == []


def test_proposed_states_stay_proposed(saved, recording):
    path = saved("onset_s,offset_s,state,source\n0,12,wake,manual\n12,28,NREM,proposed\n")
    assert read_hypnogram(path, recording(48)).notes == ("manual", "proposed")
    with collect_warnings() as messages:
        assert list(read_excluded(path, recording(48))) == [(12, 28)]
    assert any("proposed by ctreview" in message for message in messages)
    assert set(read_hypnogram(saved(LAYOUTS["bouts"]), recording(48)).notes) == {"listed"}


def test_temples_list_may_have_only_background(read):
    assert read("version = tse_v1.0.0\n\n0.0000 600.0000 bckg 1.0000\n") == []
    assert read("version = tse_v1.0.0\r\n\r\n0.0 6.5 bckg 1.0\r\n6.5 9.0 absz 1.0\r\n") == [(6.5, 9)]


def test_neuroplayers_events_are_epochs_of_one_transmitter(read):
    text = "".join(f"M1700000000.ndf {at}.0 7 Ictal 0.4 0.8\n" for at in (10, 11, 40))
    with pytest.raises(ChoiceNeeded, match="--epoch"):
        read(text)
    assert read(text, epoch_s=1) == [(10, 12), (40, 41)]
    with pytest.raises(ChoiceNeeded, match="--animal 7"):
        read(text + "M1700000000.ndf 50.0 9 Ictal 0.4 0.8\n", epoch_s=1)


@pytest.mark.parametrize(
    ("folder", "name", "choices", "spans"),
    [
        ("comments-as-epochs", "rat7_sleep.csv", {"epoch_s": 8, "labels": ["NREM"]}, [(48, 120), (160, 192)]),
        ("misleep", "rat7_sleep.txt", {}, [(100, 200)]),
        ("state-and-flag", "remidx_rat7.txt", {"epoch_s": 2.5, "labels": ["1,3"]}, [(15, 37.5), (50, 67.5)]),
        ("with-probabilities", "rat7_sleep.csv", {"epoch_s": 8}, [(48, 120), (160, 216)]),
    ],
)
def test_the_field_cases(real_data, folder, name, choices, spans):
    folder = real_data / "field" / f"hypnogram-{folder}"
    with collect_warnings():
        found = read_excluded(folder / name, read_signal(folder / "rat7.edf"), AnnotationChoices(**choices))
    edges_s, counts = np.unique(list(found), return_counts=True)
    assert edges_s[counts == 1].tolist() == np.ravel(spans).tolist()


@pytest.mark.parametrize("heading", ["Racine", "Racine score (0-5)", "racine_stage"])
def test_racine_stages_are_kept_in_the_notes(saved, heading):
    text = f"start,end,{heading},note\n1,9,3,\n11,19,IV,fell\n21,29,,\n31,39,3-4,\n41,49,5.0,\n45,50,2,\n"
    with pytest.warns(InputWarning, match="they overlap"):
        notes = read_intervals(saved(text)).notes
    assert notes == ("Racine 3", "fell; Racine IV", "", "Racine 3-4", "Racine 5; Racine 2")
    assert list(map(racine_stage, notes)) == [3, 4, None, None, 5]
