#!/usr/bin/env bash
# Windows' Python under Wine 8 on Debian 12, for this checkout. All that it makes stays in FOLDER.
#
#   wine.sh FOLDER setup                 needs root and micromamba; run it again when pyproject.toml changes
#   wine.sh FOLDER test [ARGUMENTS]      pytest, in one process
#   wine.sh FOLDER bundle                dist/ctreview and its installer
#   wine.sh FOLDER python ARGUMENTS      such as: -m ctreview demo
#   wine.sh FOLDER run PROGRAM [ARGUMENTS]
#   wine.sh FOLDER stop
#
# A window opens on DISPLAY. The tests need none.
set -euo pipefail

if (($# < 2)); then
    sed -n '2,11s/^# \?//p' "$0" >&2
    exit 2
fi
root=$(realpath "$(dirname "$0")/..")
folder=$(realpath -m "$1")
task=$2
shift 2

export WINEPREFIX=$folder/prefix WINEDEBUG=${WINEDEBUG:--all} LANG=C.UTF-8
# numpy needs crealf, so conda-forge's ucrt replaces Wine's.
export WINEDLLOVERRIDES="mscoree,mshtml=;ucrtbase=n,b;winemenubuilder.exe="
export WINEPATH="Z:$folder/py/Library/bin"

install_python() {
    if [[ ! -e $folder/py/python.exe ]]; then
        micromamba create -qy -r "$folder/mamba" --platform win-64 -p "$folder/py" -c conda-forge python=3.11
        rm -rf "${folder:?}/py/lib" "${folder:?}/py/bin"  # in Linux's layout; `lib` would clash with `Lib`
    fi
    python3 -m venv "$folder/tools"
    "$folder/tools/bin/pip" -q install uv
    echo 'PyQt6<6.10' > "$folder/constraints.txt"  # later ones need icuuc.dll, which Wine 8 lacks
    (cd "$root" && "$folder/tools/bin/uv" pip install -q --python "$folder/tools/bin/python" \
        --target "$folder/py/Lib/site-packages" --python-platform x86_64-pc-windows-msvc --python-version 3.11 \
        -r pyproject.toml --all-extras --group test --constraints "$folder/constraints.txt")
}

make_prefix() {
    mkdir -p "$WINEPREFIX"
    start_services
    wine winecfg -v win10 </dev/null >/dev/null 2>&1
    cp /usr/share/fonts/truetype/dejavu/*.ttf "$WINEPREFIX/drive_c/windows/Fonts/"
    cp --remove-destination "$folder/py/ucrtbase.dll" "$WINEPREFIX/drive_c/windows/system32/"  # for a bundle
    # Wheels made with Rust need ProcessPrng, which Wine 8 lacks.
    printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$folder/b.def"
    x86_64-w64-mingw32-as /dev/null -o "$folder/empty.o"
    x86_64-w64-mingw32-ld --shared -e 0 -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" \
        "$folder/empty.o" "$folder/b.def"
}

# Started by a command, Wine's services would inherit its pipe and keep it open. wineserver fails if it runs.
start_services() {
    if wineserver -p </dev/null >/dev/null 2>&1; then
        wine wineboot </dev/null >/dev/null 2>&1
    fi
}

# Python does not start under Wine 8 if its output is a plain file, so both streams go through pipes.
run() {
    start_services
    { wine "$@" 2>&1 >&3 3>&- | cat >&2; } 3>&1 | cat
}

# What is compiled for Windows is kept apart from what Linux has left in the checkout.
windows_python() {
    unset PYTHONDONTWRITEBYTECODE
    PYTHONPATH="Z:$root" PYTHONPYCACHEPREFIX="Z:$folder/bytecode" NUMBA_CACHE_DIR="Z:$folder/kernels" \
        run "$folder/py/python.exe" "$@"
}

case $task in
setup)
    apt-get update -qq
    apt-get install -qqy --no-install-recommends \
        binutils-mingw-w64-x86-64 fonts-dejavu-core nsis python3-venv wine wine64
    mkdir -p "$folder"
    install_python
    make_prefix
    windows_python -m ctreview --version </dev/null
    ;;
test)
    cd "$root"
    export CTREVIEW_TEST_DATA=${CTREVIEW_TEST_DATA:+Z:$(realpath -m "$CTREVIEW_TEST_DATA")}
    # Programs start slowly here, and on Windows one timeout ends the whole run.
    windows_python -m pytest --numprocesses=0 --timeout=1800 "$@" </dev/null
    ;;
bundle)
    # Here pip itself runs under Wine, so its paths need a drive.
    PIP_CERT=${PIP_CERT:+Z:$PIP_CERT} PIP_CONSTRAINT="Z:$folder/constraints.txt" PIP_FIND_LINKS='' \
        PIP_COMPILE=false run "$folder/py/python.exe" "$root/packaging/bundle.py" </dev/null
    python3 "$root/packaging/installer.py"
    ;;
python) windows_python "$@" ;;
run) run "$@" ;;
stop) wineserver -k ;;
*)
    echo "wine.sh has no task $task. Run it without arguments to see them." >&2
    exit 2
    ;;
esac
