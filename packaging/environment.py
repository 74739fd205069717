"""A virtual environment with the checkout installed in it, kept in step with pyproject.toml."""

import hashlib
import os
import re
import shlex
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

import system

ROOT = Path(__file__).resolve().parents[1]
_PLAIN_PYTHON = "docopt"  # bioread needs it; it has no wheel, and needs no compiler
_COMPILED = "kernels compiled"


class Environment:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._record = folder / "ctreview-installed.txt"  # one finished step a line

    def program(self, name: str) -> str:
        return str(self._folder / (f"Scripts/{name}.exe" if sys.platform == "win32" else f"bin/{name}"))

    def prepare(self, extras: Sequence[str] = (), groups: Sequence[str] = ()) -> bool:
        """Install what is missing, with the vendor and video extras. Returns whether there was any."""
        settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
        optional = settings["project"]["optional-dependencies"]
        # Groups are read here, since pip knows them only from 25.1 on.
        required = [each for extra in extras for each in optional[extra]]
        required += [each for group in groups for each in settings["dependency-groups"][group]]
        project = hashlib.sha256(repr(settings["project"]).encode()).hexdigest()
        wished = [*optional["vendor"], *optional["video"]]
        done = self._open()
        if project not in done:
            done = {str(self._folder)}
        if done >= {project, *required, *wished}:
            return False
        system.say("Installing ctreview and the libraries that it needs. The first time takes a few minutes.")
        is_installed = self._pip("--prefer-binary", "--editable", str(ROOT), *required)
        self._make_link_relative()
        if not is_installed:
            sys.exit("The installation failed; pip says why above. Mend that, and run this command again.")
        for requirement in wished:
            if requirement not in done:
                self._try_to_install(requirement)
        self._write({*done, project, *required, *wished})
        return True

    def compile_kernels(self) -> None:
        """Compile once after each installation, so that the first recording need not wait for it."""
        done = self._open()
        if _COMPILED not in done:
            system.say("Compiling the detectors for this computer. That takes about a minute, once.")
            system.run_quietly([self.program("ctreview"), "compile"])  # else each compiles when first used
            self._write({*done, _COMPILED})

    def _make_link_relative(self) -> None:
        """Name the checkout by a relative path, which has no accents.

        The .pth file is written in UTF-8, but Python 3.11 reads it in Windows' code page.
        """
        pattern = "Lib/site-packages/*.pth" if sys.platform == "win32" else "lib/*/site-packages/*.pth"
        for link in self._folder.glob(pattern):
            if link.read_bytes().strip() == os.fsencode(ROOT):
                link.write_text(os.path.relpath(ROOT, link.parent) + "\n", "ascii")

    def _open(self) -> set[str]:
        """Return the finished steps. An environment that was moved, or has lost its Python, is made anew."""
        done = set(self._record.read_text("utf-8").splitlines()) if self._record.exists() else set()
        moved = done and str(self._folder) not in done
        if moved or not Path(self.program("python")).exists():
            system.provide_venv()
            system.say(f"Making a Python environment in {self._folder}.")
            if not system.run_quietly([sys.executable, "-m", "venv", "--clear", self._folder]):
                sys.exit(f"{self._folder} cannot be made. Put the project in a folder that you can write to.")
            return set()
        if not done:  # its making was cut short, or another tool made it: either may leave it without pip
            subprocess.call([self.program("python"), "-m", "ensurepip"], stdout=subprocess.DEVNULL)
        return done

    def _try_to_install(self, requirement: str) -> None:
        """Wheels only: building one of these would need a compiler, and most people can do without."""
        system.say(f"Installing {requirement}.")
        log = self._folder / f"{re.split(r'[^A-Za-z0-9_-]', requirement)[0]}-failure.log"
        if not self._pip("--only-binary", ":all:", "--no-binary", _PLAIN_PYTHON, requirement, log=log):
            join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
            retry = join([self.program("python"), "-m", "pip", "install", requirement])
            system.say(
                f"Going on without {requirement}, so the files that need it will not open. {log} says why. "
                f"To try again, run:\n  {retry}"
            )

    def _pip(self, *arguments: str, log: Path | None = None) -> bool:
        command = [self.program("python"), "-m", "pip", "install", "--disable-pip-version-check", *arguments]
        return system.run_quietly(command, log)

    def _write(self, done: set[str]) -> None:
        self._record.write_text("\n".join(sorted(done)) + "\n", "utf-8")
