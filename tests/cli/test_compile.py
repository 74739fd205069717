import subprocess
import sys

from tests.timelines import write_series

COMPILE_THEN_WORK = """
import gc
from ctreview.cli.main import main

def compiled():
    kernels = [each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher"]
    return {f"{kernel.__name__}{signature}" for kernel in kernels for signature in kernel.signatures}

assert main(["compile"]) == 0
ahead = compiled()
gc.freeze = lambda: None  # which would hide the kernels
for recording in ("rat_0.edf", "rat.timeline"):
    assert main([recording, "--screenshot", "window.png"]) == 0
assert ahead and compiled() == ahead, compiled() - ahead
"""


def test_after_compiling_ahead_the_window_compiles_nothing(tmp_path):
    write_series(tmp_path)
    command = [sys.executable, "-c", COMPILE_THEN_WORK]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
