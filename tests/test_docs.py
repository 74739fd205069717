import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtWidgets import QLabel

import ctreview as ct
from ctreview.cli.main import main
from ctreview.formats import recordings
from ctreview.gui.actions import MENUS, Action
from ctreview.gui.session import Session
from ctreview.review.opening import Request, open_audit
from tests.lab import read_rows, write_recording

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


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
    assert all(f"`{column}`" in page("formats.md") for column in rows[0])
    lines = [line for name in ("interface.md", "studies.md") for line in page(name).splitlines()]
    commands = [line for line in lines if line.startswith("ctreview ") and "SCHEDULER" not in line]
    assert len(commands) >= 9
    assert [command for command in commands if main(shlex.split(command)[1:]) != 0] == []


def test_the_examples_of_the_architecture_run(lab, qtbot):
    names = {"Recording": recordings.Recording, "Channel": recordings.Channel, "np": np, "QLabel": QLabel}
    for script in examples("architecture.md", "python"):
        exec(script, names)
    (lab / "rat.raw").write_bytes(np.arange(5, dtype="<i2").tobytes())
    assert next(names["open_file"](lab / "rat.raw").blocks(0)).tolist() == [0, 1, 2, 3, 4]
    session = Session(None)
    panel = names["CountPanel"](session)
    session.show(open_audit(Request(lab / "T2M.edf")).audit)
    session.close()
    assert panel.text() == "7 cases"


def test_every_public_name_is_documented_with_its_arguments():
    text = page("interface.md")
    for name in set(ct.__all__) - {"__version__", "InputError", "InputWarning"}:
        documented = re.search(rf"\| `{name}\((.*?)\)`", text)[1].replace(
            "**rules", re.search(r"`rules` are `(.*?)`", text)[1]
        )
        names = [part.split("=")[0] for part in documented.split(", ") if part != "*"]
        assert names == list(inspect.signature(getattr(ct, name)).parameters)


def test_the_guide_lists_every_key():
    keys = [
        entry.keys.split()[0]
        for menu in MENUS
        for entry in menu.entries
        if isinstance(entry, Action) and entry.keys
    ]
    assert [key for key in keys if f"`{key}`" not in page("reviewing.md")] == []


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
