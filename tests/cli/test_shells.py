"""What shells and systems differ in: wildcards, pipes, quotes and the names of files."""

import json
import subprocess
import sys

import pytest

from ctreview.core.shell import flag, quoted_for_windows
from ctreview.core.windows_names import problem_on_windows
from tests.lab import write_recording
from tests.timelines import FILE_S, write_part

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


def test_wildcards_in_inputs_are_expanded_but_not_in_a_pattern(command, tmp_path):
    for number in range(3):
        write_part(tmp_path / "[a]", number)
    command("join [a]/rat_?.edf -o listed.timeline")
    command("join [a] --pattern rat_*.edf -o growing.timeline")
    write_part(tmp_path / "[a]", 3)
    assert json.loads(command("info li*.timeline --json").out)["duration_s"] == 3 * FILE_S
    assert json.loads(command("info growing.timeline --json").out)["duration_s"] == 4 * FILE_S
    assert "matches 4 files, such as rat_0.edf and rat_1.edf" in command("info [a]/*.edf", status=2).err
    assert "*.smr" in command("info *.smr", status=2).err


def test_a_closed_pipe_ends_a_command_quietly(tmp_path):
    command = [sys.executable, "-m", "ctreview", "info", write_recording(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("path", "problem"),
    [
        ("con.csv", "con for a device"),
        (r"C:\lab\NUL", "NUL for a device"),
        ("aux/rat.csv", "aux for a device"),
        ("Com1 .tar.gz", "Com1 for a device"),
        ("rat 09:30.csv", "no ':'"),
        ("what?.csv", "no '?'"),
        ("results.", "full stop"),
    ],
)
def test_a_name_that_windows_gives_no_file_is_known(path, problem):
    assert problem in problem_on_windows(path)


@pytest.mark.parametrize(
    "path", ["control.csv", "com10.csv", "rat.con", r"..\.\a.csv", r"\\con\share\é.csv", r"\\?\C:\a.csv", "."]
)
def test_other_names_are_free(path):
    assert problem_on_windows(path) is None


@windows_only
@pytest.mark.parametrize(
    "line", ["detect rat.edf -o con.csv", "cases rat.edf -o ab:c", "study rat.edf -o nul"]
)
def test_such_a_name_is_refused_as_an_output(command, tmp_path, line):
    write_recording(tmp_path)
    assert "Windows" in command(line, status=2).err


@pytest.mark.parametrize(
    ("value", "quoted"), [("it's!", '"it\'s!"'), ('a "b"', '"a ""b"""'), ("C:\\a b\\", '"C:\\a b\\\\"')]
)
def test_windows_gets_only_double_quotes(value, quoted):
    assert quoted_for_windows(value) == quoted


@windows_only
@pytest.mark.parametrize("value", ["rat 3", "", "it's!", 'a "b&c"', "$HOME", "a;b&c", "C:\\a b\\", 'a\\"b'])
def test_the_command_prompt_hands_over_the_value(value):
    line = f'"{sys.executable}" -c "import sys; print(sys.argv[1:])" {flag("--animal", value)}'
    printed = subprocess.run(line, shell=True, capture_output=True, text=True).stdout
    assert printed.strip() == str(["--animal", value])
