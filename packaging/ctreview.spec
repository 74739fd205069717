# PyInstaller's recipe; bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_submodules

sys.path.insert(0, SPECPATH)
from icon import write_icon
from licences import write_licences
from pruning import Packed, pruned

root = Path(SPECPATH).parent
is_windows = sys.platform == "win32"
scripts = {"ctreview": root / "ctreview" / "__main__.py"}
datas = [(str(root / "resources"), "ctreview/resources")]
icon = None
if is_windows:
    # A Windows program either has a console or has none, so there is one of each.
    scripts["ctreview-window"] = root / "packaging" / "window_program.py"
    icon = Path(workpath) / "ctreview.ico"
    write_icon(root / "resources" / "ctreview.svg", icon)
    datas.append((str(icon), "."))

analysis = Analysis(
    [str(script) for script in scripts.values()],
    pathex=[str(root)],
    datas=datas,
    # These are imported by name, at run time.
    hiddenimports=[
        *collect_submodules("ctreview"),
        "av",
        "bioread",
        "matplotlib.backends.backend_pdf",
        "matplotlib.backends.backend_svg",
        "neo.rawio",
        "openreadout",
    ],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    excludes=["PyQt6.QtTest", "pyqtgraph.examples", "pytest", "readline", "setuptools", "tkinter"],
    # Without the source files, numba would keep a separate cache for every working folder.
    module_collection_mode={"ctreview": "py"},
)
modules = PYZ(analysis.pure)
hooks = [row for row in analysis.scripts if Path(row[1]) not in scripts.values()]
programs = [
    EXE(
        modules,
        [*hooks, (script.stem, str(script), "PYSOURCE")],
        exclude_binaries=True,
        name=name,
        icon=icon and str(icon),
        console=name == "ctreview",
        hide_console="hide-early" if is_windows else None,  # for a double click on the wrong one
    )
    for name, script in scripts.items()
]
files = pruned(
    [Packed(*row) for row in analysis.binaries + analysis.datas],
    lambda source: {Path(name).name for name, _ in get_imports(source)},
)
COLLECT(*programs, [tuple(row) for row in files], name="ctreview")

sources = [Path(source) for _, source, kind in files + analysis.pure if source and kind != "SYMLINK"]
for name in write_licences(sources, Path(DISTPATH) / "ctreview" / "licences"):
    print(f"No licence text was found for {name}. Add it before you hand the bundle on.", file=sys.stderr)
