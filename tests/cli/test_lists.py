"""The flags that read lists, and the messages that suggest them."""

import json
import re
import shlex
import subprocess
import sys

import openpyxl
import pytest

from ctreview.core.shell import flag
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.storage.stored import read_review
from tests.lab import open_and_close, write_recording

SUGGESTION = re.compile(r"""--[a-z-]+[ =](?:"[^"]*"|'[^']*'|\S)+""")
CAGE = "rat,label,start,end\nrat 3,sz,10,16\nrat 4,sz,30,36\nrat 3,sleep,40,60\nrat 3,sz,70,78\n"
CODES = "1\n" * 4 + "2\n" * 2 + "1\n" * 12  # asleep from 40 to 60 s


@pytest.mark.skipif(sys.platform == "win32", reason="there, flags are quoted for the command prompt")
@pytest.mark.parametrize("value", ["M3", "rat 3", "*", "", "it's", 'a "b"', "$HOME", "a;b&c", "é (1)", "~"])
def test_a_shell_hands_over_the_value(value):
    run = subprocess.run(["sh", "-c", f"printf '%s\\n' {flag('--animal', value)}"], capture_output=True)
    assert run.stdout.decode().splitlines() == ["--animal", value]


def follow_the_suggestions(command, line, questions):
    for _ in range(questions):
        suggestion = SUGGESTION.search(command(line, status=2).err.splitlines()[-1])[0]
        if sys.platform == "win32":  # `command` splits a line as a POSIX shell does
            suggestion = re.sub(r'"(.*)"', lambda text: shlex.quote(text[1].replace('""', '"')), suggestion)
        line += " " + suggestion
    return json.loads(command(line).out)["events"]["expert_seizures"]


@pytest.mark.parametrize(
    ("text", "questions", "seizures"),
    [
        (CAGE, 1, 2),
        ('start,end,Behavior\n10,16,"tonic, clonic"\n30,36,grooming\n', 1, 1),
        ("start,end,label\n10,16,-1\n30,36,0\n", 1, 1),
        ("time,key\n10,s\n16,e\n", 1, 1),
        ("10000,16000\n70000,78000\n", 1, 2),
        ("n,a,b,c,d\nx,10,16,11,17\nx,70,78,71,79\n", 1, 2),
        ("rat,Day,start,end\nA,day 1,70,78\nB,day 1,1,2\nA,day 2,10,16\n", 2, 1),
        ("start,stop\n1709679490,1709679496\n", 1, 1),
        ("0\n1\n" + "0\n" * 16, 1, 1),
    ],
)
def test_suggested_flags_settle_the_list(command, tmp_path, text, questions, seizures):
    write_recording(tmp_path, marked=None)
    (tmp_path / "a.csv").write_text(text)
    assert follow_the_suggestions(command, "score rat.edf --annotations a.csv --json", questions) == seizures


def test_a_second_suggestion_keeps_the_first(command, tmp_path):
    write_recording(tmp_path, marked=None)
    book = openpyxl.Workbook()
    book.active.title = "rat 3, saline"
    for sheet in (book.active, book.create_sheet("rat 4")):
        for row in (["Day", "start", "end"], [1, 70, 78], [2, 10, 16]):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert follow_the_suggestions(command, "score rat.edf --annotations a.xlsx --json", 2) == 1


@pytest.mark.parametrize(
    ("text", "useless"),
    [
        ("Dear colleague\n", "--"),
        ("start,end,label\n1,2,A\n3,4,B\n", ".."),
        ("start,end\n900,905\n", "--start"),
    ],
)
def test_a_flag_that_cannot_help_is_not_suggested(command, tmp_path, text, useless):
    write_recording(tmp_path, marked=None)
    (tmp_path / "a.csv").write_text(text)
    assert useless not in command("score rat.edf --annotations a.csv", status=2).err


def test_a_review_remembers_how_its_lists_are_read(command, tmp_path):
    recording = write_recording(tmp_path, marked=None)
    (tmp_path / "rat.csv").write_text(CAGE)
    (tmp_path / "rat_sleep.csv").write_text(CODES)
    assert follow_the_suggestions(command, "score rat.edf --json", 3) == 2
    choices = AnnotationChoices(animal="rat 3", epoch_s=10)
    open_and_close(recording, annotation_choices=choices, excluded_labels=["2"])
    review = read_review(tmp_path / "rat.edf.ctreview")
    assert (review.settings.annotation_choices, list(review.excluded)) == (choices, [(40, 60)])
    assert open_and_close(recording)[1] == []
    for animal, count in (("", 2), (f"--animal {shlex.quote('rat 4')}", 1)):
        assert json.loads(command(f"score rat.edf --json {animal}").out)["events"]["expert_seizures"] == count


def test_a_question_about_sleep_does_not_keep_the_recording_shut(tmp_path):
    (tmp_path / "rat_sleep.csv").write_text(CODES)
    [message] = open_and_close(write_recording(tmp_path))[1]
    assert message.startswith("No spans to exclude were taken in.")


@pytest.mark.parametrize(
    ("name", "text"), [("rat_seizures.txt", "# none were seen\n"), ("rat.tse", "0 180 bckg 1\n")]
)
def test_a_list_of_no_seizures_pairs_by_name(command, tmp_path, name, text):
    write_recording(tmp_path, marked=None)
    (tmp_path / name).write_text(text)
    assert json.loads(command("score rat.edf --json").out)["events"]["expert_seizures"] == 0
