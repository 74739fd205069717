"""The numbers and text in a MATLAB file, flattened to dotted names such as `rats(2).eeg{1}`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import Array, Variables
from ctreview.formats.recordings.recording import library_errors

Found = Iterator[tuple[str, Array | list[str]]]

FORMAT = "MATLAB"
_HDF5_MARK = b"\x89HDF"
_NUMERIC_CLASSES = ("double", "single", "int", "uint")
_MAX_TEXT_LENGTH = 1 << 24


def read_variables(path: Path) -> Variables:
    """Read a file's variables. v7.3 arrays stay on disk until they are sliced; older files load whole."""
    with path.open("rb") as file:
        head = file.read(516)
    variables: dict[str, Array | list[str]] = {}
    with library_errors(path, FORMAT):
        for name, value in _hdf5_file(path) if _HDF5_MARK in (head[:4], head[512:]) else _classic_file(path):
            variables[name] = value
            limits.check_limit(path, len(variables), limits.MAX_VARIABLES, "arrays or more")
    return variables


def _check_depth(path: Path, name: str, depth: int) -> None:
    report_progress("Reading the MATLAB file")
    if depth > limits.MAX_NESTING:
        raise InputError(
            f"{path.name}: {name[:40]}… is nested more than {limits.MAX_NESTING} deep. "
            "Save the signal in a file of its own."
        )


def _numbered(name: str, brackets: str, items: Any) -> Iterator[tuple[str, Any]]:
    """Yield each element with its numbered name. An only element goes by its parent's name."""
    for number, item in enumerate(items, 1):
        yield name if len(items) == 1 else f"{name}{brackets[0]}{number}{brackets[1]}", item


def _cell(name: str, found: list[tuple[str, Array | list[str]]], count: int) -> Found:
    """Yield what a cell array holds. A cell array of strings is one list of them."""
    texts = [value for _, value in found if isinstance(value, list) and len(value) <= 1]
    if len(texts) == len(found) == count and not any("." in key[len(name) :] for key, _ in found):
        yield name, ["".join(text) for text in texts]
    else:
        yield from found


def _classic_file(path: Path) -> Found:
    from scipy.io import loadmat, whosmat

    with path.open("rb") as file:
        for name, shape, kind in whosmat(file):
            most = math.inf if kind == "sparse" else path.stat().st_size * limits.MAX_COMPRESSION
            if math.prod(shape) > most:
                raise InputError(
                    f"{path.name}: {name} claims more values than the file holds. Copy it again."
                )
        report_progress("Reading the MATLAB file")
        # Without mat_dtype, whole numbers come as integers, and would pass for raw counts.
        contents = loadmat(file, mat_dtype=True)
    for name, value in contents.items():
        if not name.startswith("__"):
            yield from _classic(path, name, value, 0)


def _classic(path: Path, name: str, value: Any, depth: int) -> Found:
    _check_depth(path, name, depth)
    if not isinstance(value, np.ndarray) or type(value).__name__ in ("MatlabOpaque", "MatlabFunction"):
        return
    if value.dtype.names:
        for key, record in _numbered(name, "()", value.ravel(order="F")):
            for field in value.dtype.names:
                yield from _classic(path, f"{key}.{field}", record[field], depth + 1)
    elif value.dtype.kind == "O":
        items = _numbered(name, "{}", value.ravel(order="F"))
        found = [each for key, item in items for each in _classic(path, key, item, depth + 1)]
        yield from _cell(name, found, value.size)
    elif value.dtype.kind == "U":
        yield name, [text.rstrip("\0 ") for text in value.ravel().tolist()]
    elif value.dtype.kind in "iufb":
        yield name, value.view(np.uint8) if value.dtype.kind == "b" else value


def _hdf5_file(path: Path) -> Found:
    import h5py

    from ctreview.formats.recordings.parts.hdf5 import Stored, check_stored, children, opened, text_of

    visits = 0

    def walk(name: str, node: Any, depth: int) -> Found:
        nonlocal visits
        visits += 1
        _check_depth(path, name, depth)
        limits.check_limit(path, visits, limits.MAX_VARIABLES, "arrays or more")
        kind = text_of(node.attrs.get("MATLAB_class", ""))
        if isinstance(node, h5py.Group):
            for field, child in children(node) if "MATLAB_sparse" not in node.attrs else ():
                if holds_references(child) and "MATLAB_class" not in child.attrs:  # an array of structs
                    for key, item in _numbered(name, "()", referenced(child)):
                        yield from walk(f"{key}.{field}", item, depth + 1)
                else:
                    yield from walk(f"{name}.{field}", child, depth + 1)
        elif node.attrs.get("MATLAB_empty"):
            yield name, [] if kind == "char" else np.empty((0, 0))
        elif holds_references(node):
            items = _numbered(name, "{}", referenced(node))
            yield from _cell(
                name, [each for key, item in items for each in walk(key, item, depth + 1)], node.size
            )
        elif kind == "char" and node.size <= _MAX_TEXT_LENGTH:
            rows = np.atleast_2d(node[()].T).astype("<u2")
            yield name, [row.tobytes().decode("utf-16-le", "replace").rstrip("\0 ") for row in rows]
        elif node.dtype.kind in "iuf" and (kind in ("", "logical") or kind.startswith(_NUMERIC_CLASSES)):
            yield name, Stored(FORMAT, node, transposed=True)

    def holds_references(node: Any) -> bool:
        return isinstance(node, h5py.Dataset) and h5py.check_ref_dtype(node.dtype) is not None

    def referenced(node: Any) -> list[Any]:
        check_stored(path, node)
        limits.check_limit(path, node.size, limits.MAX_VARIABLES, "arrays in one cell")
        return [file[reference] for reference in node[()].ravel()]

    with opened(path, FORMAT) as file:
        for name, node in children(file):
            if not name.startswith("#"):
                yield from walk(name, node, 0)
