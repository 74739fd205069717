"""The start script on a tiny project, with made-up wheels and no index to fetch from."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "tiny"
[project.optional-dependencies]
vendor = ["no-wheel-here", "reader"]
video = []
cluster = []
[dependency-groups]
test = ["pytest"]
"""
BACKEND = """
import os, shutil, zipfile
def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(shutil.copy("wheels/tiny-1-py3-none-any.whl", wheel_directory), "a") as wheel:
        wheel.writestr("_tiny.pth", os.getcwd())  # in UTF-8, as hatchling does
    return "tiny-1-py3-none-any.whl"
"""
ECHO = """
import os, sys
def main():
    import backend, reader  # the first is in the checkout
    with open(os.path.join(sys.prefix, "calls.txt"), "a") as calls:
        print(*sys.argv[1:2], file=calls)
    print(os.getcwd(), *sys.argv[1:], sep="|")
    sys.exit(7)
if __name__ == "__main__":
    main()
"""


def write_wheel(folder, name, scripts=""):
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", ECHO)
        for file, text in {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "entry_points.txt": f"[console_scripts]\n{scripts}\n",
            "RECORD": "",
        }.items():
            wheel.writestr(f"{name}-1.dist-info/{file}", text)


@pytest.fixture(scope="module")
def project(tmp_path_factory, pytestconfig):
    root = tmp_path_factory.mktemp("Åsa's project").resolve()
    shutil.copytree(pytestconfig.rootpath / "packaging", root / "packaging")
    for folder in ("ctreview/gui", "wheels"):
        (root / folder).mkdir(parents=True)
    shutil.copy(pytestconfig.rootpath / "ctreview/gui/display.py", root / "ctreview/gui")
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "backend.py").write_text(BACKEND)
    write_wheel(root / "wheels", "tiny", "ctreview = tiny:main")
    write_wheel(root / "wheels", "reader")
    write_wheel(root / "wheels", "pytest")
    return root


def start(project, folder, *arguments):
    # With nothing on the PATH there is no package manager, so the system is left alone.
    offline = {"PATH": "", "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": (project / "wheels").as_uri()}
    command = [sys.executable, project / "packaging/start.py", *arguments]
    return subprocess.run(command, cwd=folder, env=os.environ | offline, capture_output=True, text=True)


def test_it_installs_once_and_hands_over(project, tmp_path):
    first = start(project, tmp_path, "detect", "my rat.edf")
    assert (first.returncode, first.stdout) == (7, f"{tmp_path.resolve()}|detect|my rat.edf\n")
    assert "Going on without no-wheel-here" in first.stderr
    assert "Collecting" not in first.stderr and "Successfully" not in first.stderr
    assert "no-wheel-here" in (project / ".venv/no-wheel-here-failure.log").read_text()

    tests = start(project, tmp_path, "test", "-k", "edges")
    assert (tests.returncode, tests.stdout) == (7, f"{project}|-k|edges\n")
    assert "Installing" in tests.stderr

    for arguments in (["demo"], ["test"]):
        again = start(project, tmp_path, *arguments)
        assert again.returncode == 7
        assert "Installing" not in again.stderr

    assert (project / ".venv/calls.txt").read_text().split() == ["compile", "detect", "-k", "demo"]
    assert [link.read_bytes().isascii() for link in project.rglob("_tiny.pth")] == [True]

    (project / "pyproject.toml").write_text(PROJECT.replace('"pytest"', '"pytest", "absent"'))
    failed = start(project, tmp_path, "test")
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "The installation failed" in failed.stderr and "No matching distribution" in failed.stderr
