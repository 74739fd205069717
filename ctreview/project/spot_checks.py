"""The file that keeps a project's spot checks."""

import json
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.formats.text import read_text
from ctreview.project.places import place_of, write_in_project
from ctreview.review.model.spot_checks import SpotCheck
from ctreview.review.spot_check.subject import with_check
from ctreview.review.storage.settings import json_converter

CHECKS_FILE = "ctreview-spot-checks.json"
FORMAT_VERSION = 1


def read_spot_checks(root: Path) -> tuple[SpotCheck, ...]:
    path = place_of(root, CHECKS_FILE)
    if not path.exists():
        return ()
    try:
        stored = json.loads(read_text(path))
        if stored["format_version"] == FORMAT_VERSION:
            return json_converter().structure(stored["checks"], tuple[SpotCheck, ...])
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: the spot checks cannot be read ({error!r:.200}). Put back a copy of this file, or move "
            "it away to begin again."
        ) from error
    raise InputError(f"{path}: this ctreview reads only format version {FORMAT_VERSION}. Update ctreview.")


def save_spot_check(root: Path, check: SpotCheck) -> None:
    """Store a new check, or the answers to one. The file's other checks stay."""
    checks = json_converter().unstructure(with_check(read_spot_checks(root), check), tuple[SpotCheck, ...])
    write_in_project(
        root, CHECKS_FILE, lambda _: json.dumps({"format_version": FORMAT_VERSION, "checks": checks})
    )
