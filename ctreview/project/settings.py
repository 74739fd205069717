"""The project's file: all that the user has decided, and nothing that can be found again in the folder."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError
from ctreview.core.files import read_head
from ctreview.formats.annotations.table import quote, quote_all
from ctreview.formats.grouping import ROLES
from ctreview.formats.text import read_text
from ctreview.project.blinding import Blinding
from ctreview.project.people import SecondScorer
from ctreview.project.places import place_of, write_in_project
from ctreview.project.protocol import ProjectProtocol

PROJECT_FILE = "ctreview-project.json"
FORMAT_VERSION = 1
_MAX_BYTES = 10_000_000


@dataclass(frozen=True)
class RowMending:
    """A change to the design, which leaves the lab's own sheet as it is."""

    row: Mapping[str, str]  # the cells that tell the sheet's row, by heading; empty for an added row
    cells: Mapping[str, str] = field(default_factory=dict)  # what to read instead, by heading
    dropped: bool = False


@dataclass(frozen=True)
class LeftOut:
    file: str  # any one of the session's, from the project's folder
    channel: str | None
    reason: str


@dataclass(frozen=True)
class ProjectSettings:
    design: str | None = None  # the sheet's path, from the project's folder; None looks for one
    flat: bool | None = None  # whether each file directly in the folder is a session; None judges by it
    longest_pause_h: float = 3  # files that lie further apart are two sessions
    columns: Mapping[str, str] = field(default_factory=dict)  # one of `ROLES`, by heading
    mendings: tuple[RowMending, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    protocol: ProjectProtocol = field(default_factory=ProjectProtocol)
    blinding: Blinding = field(default_factory=Blinding)
    second_scorers: tuple[SecondScorer, ...] = ()

    def __post_init__(self) -> None:
        for heading, role in self.columns.items():
            if role not in ROLES:
                raise InputError(
                    f"the column {quote(heading)} can be only one of {quote_all(ROLES, most=20)}"
                )
        if not all(each.reason.strip() for each in self.left_out):
            raise InputError("Give a reason for leaving the session out. The results report it.")
        if not self.longest_pause_h >= 0:
            raise InputError("longest_pause_h must be a number of hours, 0 or more")


def read_settings(root: Path) -> ProjectSettings:
    """Read the project's file. A folder without one has the defaults."""
    path = place_of(root, PROJECT_FILE)
    if not path.exists():
        return ProjectSettings()
    try:
        if len(read_head(path, _MAX_BYTES + 1)) > _MAX_BYTES:
            raise ValueError("it is larger than 10 MB")
        stored = json.loads(read_text(path))
        version = stored.pop("format_version")
        if version == FORMAT_VERSION:
            return _from_json(stored)
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path}: the project's file cannot be read ({problem}). Mend it, or move it away to set the "
            "project up again. The reviews are in files of their own."
        ) from error
    raise InputError(
        f"{path}: its format version is {version}, and this ctreview reads {FORMAT_VERSION}. Update ctreview."
    )


def write_settings(root: Path, settings: ProjectSettings) -> None:
    stored = {
        "format_version": FORMAT_VERSION,
        **vars(settings),
        "mendings": list(map(asdict, settings.mendings)),
        "left_out": list(map(asdict, settings.left_out)),
        "protocol": settings.protocol.to_json(),
        "blinding": settings.blinding.to_json(),
        "second_scorers": [each._asdict() for each in settings.second_scorers],
    }
    write_in_project(root, PROJECT_FILE, lambda _: json.dumps(stored, indent=2, ensure_ascii=False) + "\n")


def _from_json(stored: dict[str, Any]) -> ProjectSettings:
    converted: dict[str, Any] = {
        "mendings": tuple(RowMending(**each) for each in stored.get("mendings", [])),
        "left_out": tuple(LeftOut(**each) for each in stored.get("left_out", [])),
        "protocol": ProjectProtocol.from_json(stored.get("protocol", {})),
        "blinding": Blinding.from_json(stored.get("blinding", {})),
        "second_scorers": tuple(map(SecondScorer.from_json, stored.get("second_scorers", []))),
    }
    settings = ProjectSettings(**stored | converted)
    texts = [
        settings.design or "",
        settings.protocol.sought or "",
        settings.protocol.channel or "",
        *(text for each in settings.mendings for text in (*each.row.values(), *each.cells.values())),
        *(text for each in settings.left_out for text in (each.file, each.channel or "")),
    ]
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"{text!r:.60} must be text in quotes")
    if not isinstance(settings.flat, bool | None):
        raise TypeError("flat must be true, false or null")
    return settings
