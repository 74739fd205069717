"""Build dist/ctreview, a folder that runs without Python: python3 packaging/bundle.py"""

import subprocess
import sys

import system
from environment import ROOT, Environment


def main() -> int:
    # An environment of its own, or PyInstaller would pack whatever else a library can import.
    environment = Environment(ROOT / "build" / "venv")
    environment.prepare(groups=["bundle"])
    system.provide_qt(["xcb", "wayland"])  # only the libraries that are here can be packed
    command = [environment.program("python"), "-m", "PyInstaller", "--noconfirm", "packaging/ctreview.spec"]
    return subprocess.call(command, cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
