"""Where a project keeps its own files: in its folder, or in the data folder if that one is read-only."""

from collections.abc import Callable
from pathlib import Path

from ctreview.core.errors import SaveError, warn
from ctreview.core.files import replacing
from ctreview.core.folders import stand_in_folder


def stand_in_for(root: Path) -> Path:
    """Return the folder that takes what cannot be written in the project's own."""
    return stand_in_folder("projects", root)


def place_of(root: Path, name: str) -> Path:
    """Return where a file of the project is, or will be. `name` is its path from the project's folder."""
    elsewhere = stand_in_for(root) / name
    return elsewhere if elsewhere.exists() else root / name


def write_in_project(root: Path, name: str, text_for: Callable[[Path], str]) -> None:
    """Write a file of the project. `text_for` gives its text for the place that it gets."""
    path = place_of(root, name)
    try:
        _write(path, text_for(path))
    except SaveError:
        path = stand_in_for(root) / name
        _write(path, text_for(path))
        warn(f"{root} cannot be written to, so the project's own files are kept in {stand_in_for(root)}.")


def _write(path: Path, text: str) -> None:
    with replacing(path, make_folder=True) as draft:
        draft.write_text(text, "utf-8", "surrogateescape")
