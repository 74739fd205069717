"""The Linux packages that pip cannot bring: installed where we may, and otherwise named."""

import importlib.util
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

_FONT = {"font(dejavusans)": "fonts-dejavu-core"}
_TEST_PROGRAMS = {"Xvfb": "xvfb", "xdotool": "xdotool", "openbox": "openbox"}

# By its path, since importing the package would need what is not installed yet.
_display = ModuleType("display")
SourceFileLoader("display", str(Path(__file__).resolve().parents[1] / "ctreview/gui/display.py")).exec_module(
    _display
)


def say(message: str) -> None:
    """Print to standard error, since ctreview's own results may be piped."""
    print(message, file=sys.stderr, flush=True)


def run_quietly(command: Sequence[str | Path], log: Path | None = None) -> bool:
    """Whether it succeeded. Only a failure's output is shown, or else put in the `log` if there is one."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode and log:
        log.write_bytes(done.stdout)
    elif done.returncode:
        say(done.stdout.decode(errors="replace").rstrip())
    return done.returncode == 0


def provide_venv() -> None:
    """Debian and Ubuntu ship Python without the part that puts pip into a new environment."""
    if importlib.util.find_spec("ensurepip"):
        return
    if not _install({"python3-pip": f"python3.{sys.version_info.minor}-venv"}):
        sys.exit("Then run this command again.")


def provide_qt(platforms: Sequence[str] = (), test_programs: bool = False) -> None:
    """Qt's libraries for these platform plugins, or else for the one that it would use now."""
    if sys.platform == "linux":
        needs = _display.missing_libraries(platforms or _display.platforms()[:1])
        if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
            needs |= _FONT
        for name, package in _TEST_PROGRAMS.items():
            if test_programs and not shutil.which(name):
                needs[f"/usr/bin/{name}"] = package
        if needs:
            _install(needs)


def _install(needs: dict[str, str]) -> bool:
    say(f"This system lacks {', '.join(sorted(set(needs.values())))}.")
    commands = _display.install_commands(needs)
    as_root = _way_to_root() if commands else None
    if as_root is not None:
        for command in commands:  # only the last one counts: a single stale source fails `apt-get update`
            say(f"Running {shlex.join(as_root + command)}")
            quiet = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", *command]
            has_worked = run_quietly(quiet)
        if has_worked:
            return True
    say(_display.advice(needs))
    return False


def _way_to_root() -> list[str] | None:
    """Return what to put before a command. sudo asks for a password only where someone can type it."""
    if _display.is_root():
        return []
    if not shutil.which("sudo"):
        return None
    if subprocess.call(["sudo", "-n", "true"], stderr=subprocess.DEVNULL) == 0:
        return ["sudo"]
    return ["sudo"] if sys.stdin.isatty() and subprocess.call(["sudo", "-v"]) == 0 else None
