#!/bin/sh
# Give this user of a Linux desktop a menu entry for ctreview, and open .ctreview files with it.
set -eu

here=$(dirname "$0")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/ctreview.desktop
icon=$data/icons/hicolor/scalable/apps/ctreview.svg
file_type=$data/mime/packages/ctreview.xml

if [ "${1-}" = --remove ]; then
    rm -f "$entry" "$icon" "$file_type"
    echo "Removed ctreview from the desktop."
elif [ -f "${1-}" ] && [ -x "$1" ]; then
    install -D -m 644 "$here/ctreview.svg" "$icon"
    install -D -m 644 "$here/ctreview-mime.xml" "$file_type"
    # An entry's command is unescaped twice: as a string, then as a quoted argument.
    program=$(realpath -s -- "$1" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    mkdir -p "$data/applications"
    { grep -v '^Exec=' "$here/ctreview.desktop"; printf 'Exec="%s" %%f\n' "$program"; } > "$entry"
    echo "Added ctreview to the desktop."
else
    echo "Usage: sh $0 PATH_OF_THE_CTREVIEW_PROGRAM | --remove" >&2
    exit 2
fi

if command -v update-mime-database > /dev/null && [ -d "$data/mime/packages" ]; then
    update-mime-database "$data/mime"
fi
if command -v update-desktop-database > /dev/null && [ -d "$data/applications" ]; then
    update-desktop-database "$data/applications"
fi
