"""Where ctreview keeps its own files."""

import hashlib
import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Return the folder of settings, logs, the demo, and reviews of recordings in read-only folders."""
    return _own_folder("data", platformdirs.user_data_path("ctreview", appauthor=False))


def stand_in_folder(kind: str, path: Path) -> Path:
    """Return the folder that takes what cannot be written at a path. Its name must never change."""
    return data_folder() / kind / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]


def cache_folder() -> Path:
    """Return the folder of files that can be made again."""
    return _own_folder("cache", platformdirs.user_cache_path("ctreview", appauthor=False))


def resource(name: str) -> Path:
    """Return the path of a shipped file: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name


def _own_folder(name: str, usual: Path) -> Path:
    home = os.environ.get("CTREVIEW_HOME")
    return Path(home) / name if home else usual
