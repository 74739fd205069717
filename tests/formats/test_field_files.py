"""Files laid out as labs' are, each with the call or command that reads it and the right value."""

import csv
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import ctreview as ct
from ctreview.cli.main import main
from ctreview.core.errors import collect_warnings
from ctreview.core.intervals import Intervals
from ctreview.formats.annotations import read_excluded
from ctreview.formats.choices import AnnotationChoices
from tests.recordings import real_folder

FIELD = (real_folder() or Path("absent")) / "field"
CASES = json.loads((FIELD / "expected.json").read_text("utf-8")) if FIELD.is_dir() else {}


def rows_of(name):
    with Path("out", name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def groups_are(*groups):
    return lambda printed: {row["group"] for row in rows_of("recordings.csv")} == set(groups)


def animals_are(*pairs):
    def check(printed):
        return sorted((row["animal"], row["group"]) for row in rows_of("recordings.csv")) == list(pairs)

    return check


def names(*words):
    return lambda printed: all(word in printed.out + printed.err for word in words)


def either(*checks):
    return lambda printed: any(check(printed) for check in checks)


def videos_at(starts_s, assumed=False):
    def check(printed):
        found = [(video["start_s"], video["assumed"]) for video in json.loads(printed.out)["videos"]]
        return found == [(start_s, assumed) for start_s in starts_s] and "damaged" not in printed.err

    return check


def excludes(name, spans_s, **choices):
    def check(printed):
        with collect_warnings():
            found = read_excluded(Path(name), ct.read_signal("rat7.edf"), AnnotationChoices(**choices))
        right = Intervals(*np.transpose(spans_s))
        return not found.without(right) and not right.without(found)

    return check


def counts_from_the_name(printed):
    found = [
        (float(row["from_dose_s"]), row["light_phase"], row["onset_clock"]) for row in rows_of("seizures.csv")
    ]
    return found == [(-6, "light", "2025-01-14T09:00:04.000"), (8, "light", "2025-01-14T09:00:18.000")]


# The right value of a command is a sentence. These say the same as checks of what it prints and writes.
CHECKS = {
    "intan-start-in-name": counts_from_the_name,
    "video-counter-in-name": videos_at([0, 20, 40], assumed=True),
    "video-daylight-saving": videos_at([0, 3600, 7200, 10_800]),
    "video-dsi-closing-time": videos_at([18.25, 1278.25]),
    "video-in-own-folder": videos_at([10]),
    "video-raw-h264": lambda printed: "bare H.264" in printed.err and "damaged" not in printed.err,
    "video-running-stamps": videos_at([0, 10, 20], assumed=True),
    "video-unix-names-other-zone": videos_at([0, 3600]),
    "design-animal-by-channel": animals_are(("rat7", "WT"), ("rat8", "KO")),
    "design-doses-pooled": either(names("Dose (mg/kg)"), groups_are("Saline", "ETX 50", "ETX 200")),
    "design-filename-heading": groups_are("WT", "KO"),
    "design-injection-ignored": either(
        names("Genotype", "Injection"),
        lambda printed: len({row["group"] for row in rows_of("recordings.csv")}) == 4,
    ),
    "design-row-for-each-animal": animals_are(*[("rat7", "WT")] * 2, *[("rat8", "MT")] * 2),
    "design-times-ignored": either(
        names("Inj time", "Lights on time", "Lights off time"),
        lambda printed: (
            {
                (round(float(row["onset_s"]) - float(row["from_dose_s"])), row["light_phase"])
                for row in rows_of("seizures.csv")
            }
            == {(120, "light")}
        ),
    ),
    "hypnogram-misleep": excludes("rat7_sleep.txt", [(100, 200)]),
    "hypnogram-state-and-flag": excludes(
        "remidx_rat7.txt", [(15, 37.5), (50, 67.5)], epoch_s=2.5, labels=["1,3"]
    ),
    "hypnogram-with-probabilities": lambda printed: float(rows_of("recordings.csv")[0]["unscored_s"]) == 128,
}


@pytest.fixture
def case(request, tmp_path, monkeypatch):
    shutil.copytree(FIELD / request.param, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    monkeypatch.chdir(tmp_path)
    return request.param, CASES[request.param]


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if "call" in case], indirect=True)
def test_calls(case):
    _, case = case
    with collect_warnings():
        result = eval(case["call"], {"ct": ct})
    for fact, right in case["right"].items():
        if fact == "start":
            assert result.isoformat() == right
        elif fact == "intervals_s":
            np.testing.assert_allclose(list(result), right, atol=0.011)
        elif fact == "first_samples_mv":
            np.testing.assert_allclose(result.samples_mv[: len(right)], right, atol=1e-6)
        else:
            assert getattr(result, {"n_samples": "length"}.get(fact, fact)) == right


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if "command" in case], indirect=True)
def test_commands(case, capsys, computer_zone):
    name, case = case
    words = case["command"]
    if words[0] == "env":
        computer_zone(words[1].removeprefix("TZ="))
    if words[0] == "python":
        with collect_warnings():
            exec(words[2], {})
        assert re.search(r"\)\] .*3.*5.*4.*3", capsys.readouterr().out)
        return
    status = main(words[words.index("ctreview") + 1 :])
    printed = capsys.readouterr()
    assert status == 0 or name.startswith("design"), printed.err  # there a question may be right
    assert CHECKS[name](printed), printed
