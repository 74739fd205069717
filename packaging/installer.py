"""Pack the Windows bundle in dist/ctreview into an installer: python3 packaging/installer.py

It needs NSIS, whose makensis also runs on Linux.
"""

import os
import runpy
import shutil
import subprocess
import sys

from environment import ROOT


def main() -> int:
    bundle = ROOT / "dist" / "ctreview"
    if not (bundle / "ctreview-window.exe").is_file():
        sys.exit(f"{bundle} holds no bundle for Windows. Run packaging/bundle.py there first.")
    usual_folder = os.path.expandvars(r"%ProgramFiles(x86)%\NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    if not makensis:
        sys.exit("makensis was not found. Install NSIS, and run this command again.")
    version = runpy.run_path(str(ROOT / "ctreview" / "core" / "version.py"))["__version__"]
    installer = bundle.with_name(f"ctreview-{version}-setup.exe")
    definitions = [f"-DVERSION={version}", f"-DBUNDLE={bundle}", f"-DINSTALLER={installer}"]
    status = subprocess.call([makensis, "-V2", "-WX", *definitions, ROOT / "packaging" / "installer.nsi"])
    if status == 0:
        print(f"Wrote {installer}.")
    return status


if __name__ == "__main__":
    sys.exit(main())
