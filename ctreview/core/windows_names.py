"""Names that Windows gives to no file. It would write to a device, a hidden stream or another name."""

import os
import re
import sys
from pathlib import PureWindowsPath

from ctreview.core.errors import SaveError

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\.|$)", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def check_name_for_this_system(path: str | os.PathLike[str]) -> None:
    """Raise `SaveError` on Windows, if no file or folder can have this path there."""
    if sys.platform == "win32" and (problem := problem_on_windows(path)):
        raise SaveError(f"{path}: {problem}. Choose another name.")


def problem_on_windows(path: str | os.PathLike[str]) -> str | None:
    whole = PureWindowsPath(path)
    names = whole.parts[1:] if whole.anchor else whole.parts
    for name in names:
        if device := _DEVICE.match(name):
            return f"Windows keeps the name {device[1]} for a device"
        if character := _FORBIDDEN.search(name):
            return f"Windows allows no {character[0]!r} in a name"
        if name != ".." and name.endswith((" ", ".")):
            return "Windows allows no name to end in a space or a full stop"
    return None
