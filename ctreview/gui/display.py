"""Whether a window can open here, and what Linux must install first. Qt itself would just abort.

packaging/start.py loads this file before anything is installed, so the imports up here stay within
the standard library.
"""

import ctypes
import importlib
import os
import shlex
import shutil
import socket
import sys
from collections.abc import Iterable
from pathlib import Path

# What is needed, by the name that an RPM system can look up, and its package on Debian and Ubuntu.
Needs = dict[str, str]

_FOR_EVERY_PLATFORM: Needs = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libX11.so.6": "libx11-6",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
_FOR_PLATFORM: dict[str, Needs] = {
    "wayland": {
        "libwayland-client.so.0": "libwayland-client0",
        "libwayland-cursor.so.0": "libwayland-cursor0",
    },
    "xcb": {
        "libX11-xcb.so.1": "libx11-xcb1",
        "libxcb.so.1": "libxcb1",
        "libxcb-cursor.so.0": "libxcb-cursor0",
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxcb-image.so.0": "libxcb-image0",
        "libxcb-keysyms.so.1": "libxcb-keysyms1",
        "libxcb-randr.so.0": "libxcb-randr0",
        "libxcb-render.so.0": "libxcb-render0",
        "libxcb-render-util.so.0": "libxcb-render-util0",
        "libxcb-shape.so.0": "libxcb-shape0",
        "libxcb-shm.so.0": "libxcb-shm0",
        "libxcb-sync.so.1": "libxcb-sync1",
        "libxcb-util.so.1": "libxcb-util1",
        "libxcb-xfixes.so.0": "libxcb-xfixes0",
        "libxcb-xkb.so.1": "libxcb-xkb1",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    },
}


def has_display() -> bool:
    return platforms()[0] != "offscreen"


def require_qt_libraries() -> None:
    """Raise an InputError that names the packages to install, if Qt lacks a system library."""
    from ctreview.core.errors import InputError

    if sys.platform == "linux":
        # Qt's own files decide, not the table: a Qt from conda, say, brings its libraries along.
        candidates = platforms()
        failures = [_load_failure(platform) for platform in candidates]
        if all(failures):
            missing = missing_libraries(candidates[:1])
            problem = f"it lacks {', '.join(missing)}" if missing else failures[0]
            raise InputError(f"Qt, which draws the window, cannot start: {problem}. {advice(missing)}")


def platforms() -> list[str]:
    """Return the platform plugins that Qt would try, in order, less those whose server does not answer."""
    asked = [entry.partition(":")[0].lower() for entry in os.environ.get("QT_QPA_PLATFORM", "").split(";")]
    usual = {"win32": ["windows"], "darwin": ["cocoa"]}.get(sys.platform, ["wayland", "xcb"])
    names = ["wayland" if name.startswith("wayland") else name for name in asked if name] or usual
    probes = {"wayland": _wayland_answers, "xcb": _x_answers}
    return [name for name in names if name not in probes or probes[name]()] or ["offscreen"]


def missing_libraries(platform_names: Iterable[str]) -> Needs:
    needs = dict(_FOR_EVERY_PLATFORM)
    for name in platform_names:
        needs |= _FOR_PLATFORM.get(name, {})
    return {library: package for library, package in needs.items() if not _loads(library)}


def install_commands(needs: Needs) -> list[list[str]]:
    """Return the commands that root must run; none where the package manager is unknown."""
    if shutil.which("apt-get"):
        packages = sorted(set(needs.values()))
        return [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *packages]]
    manager = next(filter(shutil.which, ("dnf", "zypper")), None)
    provided = [f"{name}()(64bit)" if ".so." in name else name for name in needs]
    return [[manager, "install", "-y", *provided]] if manager else []


def advice(needs: Needs) -> str:
    if not needs:
        return "Install the library that this names, or install PyQt6 again."
    commands = install_commands(needs)
    if not commands:
        return f"Install the packages that Debian calls {', '.join(sorted(set(needs.values())))}."
    sudo = "" if is_root() else "sudo "
    return "To mend that, run:\n  " + "; ".join(sudo + shlex.join(command) for command in commands)


def is_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _load_failure(platform: str) -> str | None:
    try:
        importlib.import_module("PyQt6.QtWidgets")
        from PyQt6.QtCore import QLibraryInfo

        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
        for name in (f"libq{platform}.so", f"libq{platform}-generic.so"):  # Wayland's, in older releases
            if (plugins / name).exists():
                ctypes.CDLL(str(plugins / name))
    except (ImportError, OSError) as error:
        return str(error)
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_answers() -> bool:
    """Return whether the X server accepts a connection made as Qt would make it."""
    if not os.environ.get("DISPLAY"):
        return False
    if not _loads("libxcb.so.1"):
        return True  # the next step then names the library
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a bare X server restarts when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _wayland_answers() -> bool:
    usual = "wayland-0" if os.environ.get("XDG_SESSION_TYPE") == "wayland" else ""
    name = os.environ.get("WAYLAND_DISPLAY") or usual
    if not name or not hasattr(socket, "AF_UNIX"):
        return False
    try:
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
    except OSError:
        return False
    return True
