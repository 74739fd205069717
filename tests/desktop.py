"""A virtual screen with a window manager, for real windows and real input events."""

import os
import subprocess
from contextlib import ExitStack, contextmanager

TOOLS = ("Xvfb", "openbox", "xdotool")


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def virtual_screen(size, *, managed=True):
    """Yields the environment in which a program opens its windows there."""
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with ExitStack() as stack:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
        number = stack.enter_context(running(command, **quiet)).stdout.readline().strip()
        environment = {**os.environ, "DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb"}
        if managed:
            manager = running(["openbox", "--startup", "echo ready"], env=environment, **quiet)
            stack.enter_context(manager).stdout.readline()
        yield environment
