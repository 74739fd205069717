# PyInstaller's recipe; bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent

analysis = Analysis(
    [str(root / "ctreview" / "__main__.py")],
    pathex=[str(root)],
    datas=[(str(root / "resources"), "ctreview/resources")],
    # These are imported by name, at run time.
    hiddenimports=[
        *collect_submodules("ctreview"),
        "matplotlib.backends.backend_svg",
        "neo.rawio",
        "openreadout",
    ],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    excludes=["tkinter"],
    # Without the source files, numba would keep a separate cache for every working folder.
    module_collection_mode={"ctreview": "py"},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="ctreview",
    # One program serves both the commands and a double click.
    hide_console="hide-early" if sys.platform == "win32" else None,
)
COLLECT(program, analysis.binaries, analysis.datas, name="ctreview")
