"""The names of a report's files, and the folder that they go to. It loads nothing that draws."""

import re
from contextlib import suppress
from pathlib import Path

from ctreview.core.files import read_head

REPORT_NAME, WORKBOOK_NAME = "report.html", "results.xlsx"
GENERATOR = b'<meta name="generator" content="ctreview'
_LONGEST_NAME = 60


def is_our_report(path: Path) -> bool:
    with suppress(OSError):
        return GENERATOR in read_head(path)
    return False


def folder_for_report(chosen: Path, title: str) -> Path:
    """Return the chosen folder if it is empty or has an earlier report, and else one inside it.

    A report has dozens of files, which would be lost among the user's own.
    """
    with suppress(OSError):  # saving says what is wrong with the folder
        has_files = any(not each.name.startswith(".") for each in chosen.iterdir())
        if has_files and not is_our_report(chosen / REPORT_NAME):
            return chosen / (" ".join(re.findall(r"[\w-]+", title[:_LONGEST_NAME])) or "report")
    return chosen
