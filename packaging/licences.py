"""Gathering the licence texts of everything that a bundle holds."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path
from typing import NamedTuple

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
_CODE = {".py", ".pyc", ".pyi", ".so", ".pyd"}
_DEBIAN_DOCS, _DEBIAN_LICENCES = Path("/usr/share/doc"), Path("/usr/share/common-licenses")


class Part(NamedTuple):
    name: str
    texts: dict[str, str]  # by the name of the file to write


def write_licences(packed: Iterable[Path], folder: Path) -> list[str]:
    """Write a folder for each library that a `packed` file comes from. Return those that have no text."""
    sources = {path.resolve() for path in packed}
    parts = [_python(), *_python_libraries(sources), *_system_libraries(sources)]
    for part in parts:
        for name, text in part.texts.items():
            (folder / part.name).mkdir(parents=True, exist_ok=True)
            (folder / part.name / name).write_text(text, "utf-8")
    return [part.name for part in parts if not part.texts]


def _python() -> Part:
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    return Part("Python", {path.name: _read(path) for place in places for path in place.glob("LICENSE*.txt")})


def _python_libraries(sources: set[Path]) -> Iterator[Part]:
    for library in distributions():
        paths = {str(file): Path(str(file.locate())).resolve() for file in library.files or ()}
        # PyInstaller's own program starts the bundle.
        if library.name != "ctreview" and (library.name == "pyinstaller" or sources & set(paths.values())):
            texts = {
                name.replace("/", "_"): _read(path)
                for name, path in paths.items()
                if _LICENCE_NAME.search(name) and path.suffix not in _CODE
            }
            yield Part(f"{library.name}-{library.version}", texts or _stated(library))


def _stated(library: Distribution) -> dict[str, str]:
    """Return what the metadata say, for a library that ships no text."""
    lines = [
        f"{key}: {value}"
        for key in ("License-Expression", "License", "Classifier")
        for value in library.metadata.get_all(key) or ()
        if key != "Classifier" or value.startswith("License")
    ]
    return {"STATED.txt": "\n".join(lines) + "\n"} if lines else {}


def _system_libraries(sources: set[Path]) -> Iterator[Part]:
    """Only Linux bundles hold any. Debian and its kin can say whose they are."""
    libraries = [path for path in sources if _is_of_the_system(path)]
    if not libraries:
        return
    if not shutil.which("dpkg"):
        yield from (Part(path.name, {}) for path in libraries)
        return
    for path in libraries:
        owner = subprocess.run(["dpkg", "--search", f"*/{path.name}"], capture_output=True, text=True).stdout
        package = owner.partition(":")[0]
        copyright_path = _DEBIAN_DOCS / package / "copyright"
        is_known = package and copyright_path.exists()
        yield Part(package or path.name, {"copyright": _read(copyright_path)} if is_known else {})
    yield Part("common-licenses", {path.name: _read(path) for path in _DEBIAN_LICENCES.glob("*")})


def _is_of_the_system(path: Path) -> bool:
    is_pythons = path.name.startswith("libpython") or path.is_relative_to(Path(sys.prefix).resolve())
    return path.name.startswith("lib") and ".so" in path.suffixes and not is_pythons


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")
