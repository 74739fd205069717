"""In the window, advice names a control and never a flag."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import ctreview
from ctreview.gui.widgets.advice import CONTROLS, PHRASES, for_window
from tests.lab import write_edf

PACKAGE = Path(ctreview.__file__).parent
FLAG = re.compile(r"(?<![^\s(])--[a-z][a-z-]+")
# Only the command line shows these: its own modules, a cluster's setting, and what to install for a display.
FOR_THE_TERMINAL = ("cli/", "study/cohort/executors.py", "gui/display.py")


def texts_in(path):
    """Every text of a module but its docstrings, with `1` for each value that is put in."""
    tree = ast.parse(path.read_text("utf-8"))
    inner = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            inner.update(map(id, node.values))
            yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in inner:
            yield node.value


@pytest.fixture(scope="module")
def texts():
    modules = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    del modules["gui/widgets/advice.py"]
    return {
        name: list(texts_in(path)) for name, path in modules.items() if not name.startswith(FOR_THE_TERMINAL)
    }


def test_every_flag_in_a_message_has_its_words_for_the_window(texts):
    """If this fails, add the flag to `CONTROLS` or its phrase to `PHRASES`."""
    messages = [
        (name, text)
        for name, own in texts.items()
        for text in own
        if FLAG.search(text) and not (name.startswith("detection/") and FLAG.fullmatch(text))  # a parameter's
    ]
    assert len(messages) > 30
    assert [(name, text) for name, text in messages if FLAG.search(for_window(text))] == []


def test_every_control_and_menu_entry_that_is_named_exists(texts):
    shown = {
        text.replace("&", "").rstrip("…") for name in texts if name.startswith("gui/") for text in texts[name]
    }
    for control in CONTROLS.values():
        assert {control.label, control.place.removeprefix("File > ")} <= shown


def test_every_phrase_is_still_in_some_message(texts):
    written = "\n".join(text for own in texts.values() for text in own)
    assert [phrase for phrase in PHRASES if phrase not in written] == []


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("a--gain.edf: no.", "a--gain.edf: no."),
        ("Give --rate in Hz.", "Give “Rate in Hz”. See File > Channel, unit and gain."),
        ("Try --unit uV --gain 0.41", "Try “Unit”: uV “Gain”: 0.41. See File > Channel, unit and gain."),
        (
            "Give it with --start if so.",
            "Give it with “Recording began” if so. See File > Import annotations.",
        ),
        ("Widen it under Settings or with --rhythm-band 3 12.5.", "Widen it under Settings."),
        ("Choose one with --exclude.", "Choose one with File > Import excluded spans."),
    ],
)
def test_wording(message, expected):
    assert for_window(message) == expected


def test_a_warning_in_the_window_names_the_controls(launch, tmp_path):
    user = launch().open(write_edf(tmp_path / "a.edf", np.random.default_rng(0).normal(0, 50, 4000)))
    told = user.window.tables.messages.toPlainText()
    assert "Check the unit (“Unit”) and the amplifier's gain (“Gain”). See File > Channel" in told
