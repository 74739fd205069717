"""Whether a window can open here. Loads no Qt, which would abort where it cannot."""

import os
import sys


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen"):
        return False
    on_desktop_system = sys.platform in ("win32", "darwin")
    return on_desktop_system or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def require_qt_libraries() -> None:
    """Raise an InputError that names the packages to install, if Qt lacks a system library."""
