import tarfile
import zipfile
from pathlib import Path

from hatchling.build import build_sdist, build_wheel


def shipped(root, folder):
    paths = [path for path in (root / folder).rglob("*") if path.is_file()]
    return {path.relative_to(root).as_posix() for path in paths if "__pycache__" not in path.parts}


def test_a_wheel_built_from_the_sdist_holds_the_code_and_the_resources(pytestconfig, tmp_path, monkeypatch):
    root = pytestconfig.rootpath
    monkeypatch.chdir(root)
    with tarfile.open(tmp_path / build_sdist(str(tmp_path))) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)  # new in Python 3.11.4
        sdist.extractall(tmp_path / "unpacked")
    monkeypatch.chdir(next((tmp_path / "unpacked").iterdir()))
    assert Path("packaging/start.py").is_file()
    with zipfile.ZipFile(tmp_path / build_wheel(str(tmp_path))) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert held == shipped(root, "ctreview") | {f"ctreview/{name}" for name in shipped(root, "resources")}
    assert {"ctreview/resources/ctreview.svg", "ctreview/py.typed"} <= held
