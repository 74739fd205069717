"""Set ctreview up in .venv, on a machine that has only Python, and run it.

python3 packaging/start.py demo               or any other arguments of `ctreview`
python3 packaging/start.py test [ARGUMENTS]   pytest, in the project's folder
python3 packaging/start.py check              ruff, mypy and import-linter
"""

from __future__ import annotations

import sys

if sys.version_info < (3, 11):  # noqa: UP036 - this runs on whatever Python is at hand
    sys.exit("ctreview needs Python 3.11 or newer, and this is " + sys.version.split()[0] + ".")

import os
import subprocess
from typing import NoReturn

import system
from environment import ROOT, Environment

_CHECKS = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]


def main(arguments: list[str]) -> NoReturn:
    environment = Environment(ROOT / ".venv")
    if arguments[:1] == ["test"]:
        environment.prepare(extras=["cluster"], groups=["test"])
        system.provide_qt(["xcb"], test_programs=True)
        os.chdir(ROOT)
        _become([environment.program("python"), "-m", "pytest", *arguments[1:]])
    if arguments[:1] == ["check"]:
        environment.prepare(extras=["cluster"], groups=["lint"])
        sys.exit(_check(environment))
    installed = environment.prepare()
    # Whoever only runs commands is not asked for a password each time; the window says what it lacks.
    if installed or arguments[:1] == ["demo"]:
        system.provide_qt()
    environment.compile_kernels()
    _become([environment.program("ctreview"), *arguments])


def _check(environment: Environment) -> int:
    failed = False
    for name, *flags in _CHECKS:
        system.say(" ".join(["Running", name, *flags]))
        failed |= subprocess.call([environment.program(name), *flags], cwd=ROOT) != 0
    return int(failed)


def _become(command: list[str]) -> NoReturn:
    """Give way to the command, so that signals reach it. Windows can only wait for it."""
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
