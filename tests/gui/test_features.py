"""The rules that the window's features keep."""

import ast
from pathlib import Path

from ctreview import gui
from ctreview.gui.shell import window
from tests.lab import write_recording
from tests.test_docs import architecture_examples

OWNERS = {"Audit", "Editor", "Gallery", "Review", "ReviewHandle", "WindowSession"}
MAY_OWN = (
    "*/feature",
    "*/commands",
    "session/*",
    "opening/following",
    "opening/opener",
    "video/store",
    "feature/base",
    "shell/window",
    "application",
)


def test_the_feature_in_the_docs_needs_only_to_be_listed(launch, monkeypatch, tmp_path):
    monkeypatch.setattr(window, "FEATURES", (*window.FEATURES, architecture_examples()["CountFeature"]))
    user = launch().open(write_recording(tmp_path))
    user.menu("count")
    panel = user.window.docks.by_title["Count"].widget()
    assert panel.isVisible()
    assert panel.text() == "7 cases"


def test_no_widget_reaches_the_review_but_through_named_commands():
    folder = Path(gui.__file__).parent
    owners = {path for pattern in MAY_OWN for path in folder.glob(f"{pattern}.py")}
    widgets = set(folder.rglob("*.py")) - owners
    for path in widgets:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
        assert not OWNERS & {alias.name for node in imports for alias in node.names}, path
        attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert not attributes & {"_do", "_browse", "audit", "editor"}, path
    assert len(widgets) > 50
