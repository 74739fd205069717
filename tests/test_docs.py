import doctest
import inspect
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ctreview as ct
from ctreview.cli.main import main
from ctreview.detection.detectors import DETECTORS
from ctreview.gui.detector.panel import DetectorPanel
from ctreview.gui.session.feed import Feed
from ctreview.gui.session.session import WindowSession
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.review.review import Review
from tests.lab import read_rows, write_recording

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def architecture_examples():
    """Each runs by itself, so it must import what it uses."""
    names = {}
    for script in examples("architecture.md", "python"):
        exec(script, own := {"__name__": "builtins"})
        names |= own
    return names


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "recordings").mkdir()
    for folder, name in ((tmp_path, "T2M"), (tmp_path, "new"), (tmp_path / "recordings", "T2M")):
        write_recording(folder, name)
    return tmp_path


def test_the_examples_of_the_interface_and_the_studies_run(lab):
    (script,) = examples("interface.md", "python")
    exec(script, {})
    rows = read_rows(lab / "T2M-reviewed.csv")
    assert [row["onset_s"] for row in rows if row["status"] != "unreviewed"] == ["41.0"]
    assert all(f"`{column}`" in page("lists.md") for column in rows[0])
    lines = [line for name in ("interface.md", "studies.md") for line in page(name).splitlines()]
    commands = [line for line in lines if line.startswith("ctreview ") and "SCHEDULER" not in line]
    assert len(commands) >= 9
    assert [command for command in commands if main(shlex.split(command)[1:]) != 0] == []


def test_the_examples_of_the_architecture_run(lab, qtbot):
    names = architecture_examples()
    (lab / "rat.raw").write_bytes(np.arange(5, dtype="<i2").tobytes())
    assert next(names["open_file"](lab / "rat.raw").blocks(0)).tolist() == [0, 1, 2, 3, 4]
    session = WindowSession(None)
    panel = names["CountPanel"](session.feed)
    session.show(open_audit(Request(lab / "T2M.edf")))
    session.close()
    assert panel.text() == "7 cases"


def test_a_detector_is_one_class_and_one_line(lab, capsys, qtbot):
    DETECTORS.append(architecture_examples()["LoudParameters"])
    try:
        assert main(shlex.split("score T2M.edf --method loud --loud 0.15 --json")) == 0
        scores = json.loads(capsys.readouterr().out)
        assert (scores["parameters"]["loud_mv"], scores["events"]["found"]) == (0.15, 6)
        assert main(shlex.split("study T2M.edf --method loud -o study --save-set mine")) == 0
        assert main(shlex.split("detect new.edf --preset mine")) == 0
        panel = DetectorPanel(Feed(print, print, None), None)
        assert panel.fields["loud_mv"].suffix() == " mV"
    finally:
        DETECTORS.pop()


def test_every_public_name_is_documented_with_its_arguments():
    text = page("interface.md")
    for name in set(ct.__all__) - {"__version__", "InputError", "InputWarning"}:
        documented = re.search(rf"\| `{name}\((.*?)\)`", text)[1].replace(
            "**rules", re.search(r"`rules` are `(.*?)`", text)[1]
        )
        names = [part.split("=")[0] for part in re.sub(r"\(.*?\)", "", documented).split(", ") if part != "*"]
        assert names == list(inspect.signature(getattr(ct, name)).parameters)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_one_script_remakes_the_pictures(tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "docs" / "make_pictures.py", tmp_path], check=True, capture_output=True
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(
        path.name for path in (ROOT / "docs" / "pictures").iterdir()
    )


def public_calls():
    review = "accept reject unsure add exclude move split merge delete set_note set_label undo redo"
    methods = {
        ct.Parameters: "preset calibrated with_level",
        ct.SpikeWaveParameters: "with_level",
        ct.Conditioning: "apply",
        ct.Intervals: "to_frame",
        Review: f"{review} export_csv export_history close",
    }
    calls = [
        getattr(ct, name) for name in ct.__all__ if name not in ("__version__", "InputError", "InputWarning")
    ]
    return calls + [getattr(kind, name) for kind, names in methods.items() for name in names.split()]


@pytest.mark.parametrize("call", public_calls(), ids=lambda call: call.__qualname__)
def test_a_public_call_names_its_arguments_and_its_example_runs(lab, call):
    assert [
        name
        for name in inspect.signature(call).parameters
        if name not in ("self", *re.findall(r"\w+", call.__doc__))
    ] == []
    signal, expert = ct.read_signal("T2M.edf"), ct.read_intervals("T2M.csv")
    with ct.open_review("T2M.edf.ctreview", signal, expert) as review:
        names = {"ct": ct, "signal": signal, "expert": expert, "review": review}
        example = doctest.DocTestParser().get_doctest(call.__doc__, names, call.__qualname__, None, None)
        failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert (failed, attempted > 0) == (0, True)
