"""Wildcards in the names of inputs, which Windows' shells leave to the program."""

import argparse
import glob
import os
from pathlib import Path

from ctreview.core.errors import InputError

_OUTPUTS = ("output", "screenshot")


def expand_wildcards(arguments: argparse.Namespace) -> None:
    """Replace each input that has a * or a ? by the files that it matches, as other shells do."""
    for name, value in vars(arguments).items():
        if isinstance(value, Path) and name not in _OUTPUTS:
            setattr(arguments, name, _only_match(value))
        elif isinstance(value, list) and all(isinstance(each, Path) for each in value):
            setattr(arguments, name, [path for pattern in value for path in _matches(pattern)])


def _only_match(pattern: Path) -> Path:
    first, *others = _matches(pattern)
    if others:
        raise InputError(
            f"{pattern}: this matches {1 + len(others):,} files, such as {first.name} and {others[0].name}, "
            "but only one can be given here. Name that one."
        )
    return first


def _matches(pattern: Path) -> list[Path]:
    """Return the matches in order, or the pattern itself if there is none, for the command to report."""
    text = str(pattern)
    if not ("*" in text or "?" in text) or os.path.lexists(pattern):
        return [pattern]
    found = glob.glob(text.replace("[", "[[]"))  # noqa: PTH207 - Path.glob takes no absolute pattern
    return sorted(map(Path, found)) or [pattern]
