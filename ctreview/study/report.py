"""Writing an analysis to a folder: report.html, each figure as SVG, and the numbers as CSV."""

import base64
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import jinja2

from ctreview.core.errors import SaveError
from ctreview.core.files import replacing, write_csv
from ctreview.core.folders import resource
from ctreview.core.version import __version__
from ctreview.formats.text import read_text
from ctreview.study.exhibits import Analysis, Cell, Exhibit, Page, printable
from ctreview.study.figures.rendering import to_svg
from ctreview.study.steps import map_in_steps

REPORT_NAME = "report.html"


@dataclass(frozen=True)
class _Section:
    page: Page
    exhibit: Exhibit
    svg: bytes | None

    @property
    def image_url(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg or b"").decode()


def prepare_folder(folder: Path) -> None:
    """Call it before long work too, so that a bad place is refused at once."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise SaveError(
            f"{folder}: cannot be written to as a folder ({error.strerror or error}). Choose another place."
        ) from error


def write_report(analysis: Analysis, folder: Path) -> Path:
    """Nothing is written until all is drawn, so cancelling leaves an earlier report whole."""
    prepare_folder(folder)
    _refuse_others_files(analysis, folder)
    exhibits = {page: page.build() for page in analysis.pages}

    def section(page: Page) -> _Section:
        exhibit = exhibits[page]
        return _Section(page, exhibit, to_svg(exhibit, analysis.source) if exhibit.draw else None)

    sections = list(map_in_steps("Drawing the figures", section, analysis.pages).values())
    # The page goes first: it is what shows that the files beside it are a report's.
    with replacing(folder / REPORT_NAME) as draft:
        draft.write_text(_html(analysis, sections), "utf-8")
    for each in sections:
        table = each.exhibit.table
        write_csv(
            folder / f"{each.page.key}.csv", table.header, (list(map(_stored, row)) for row in table.rows)
        )
        if each.svg:
            with replacing(folder / f"{each.page.key}.svg") as draft:
                draft.write_bytes(each.svg)
    return folder / REPORT_NAME


def _refuse_others_files(analysis: Analysis, folder: Path) -> None:
    """A user's own list may well be called `recordings.csv`, so only a report's files are replaced."""
    report = folder / REPORT_NAME
    earlier = read_text(report) if report.is_file() else ""
    names = [f"{page.key}.{suffix}" for page in analysis.pages for suffix in ("csv", "svg")]
    marks = {REPORT_NAME: '<meta name="generator" content="ctreview'} | {
        name: f'href="{name}"' for name in names
    }
    for name, mark in marks.items():
        if (folder / name).exists() and mark not in earlier:
            raise SaveError(
                f"{folder / name}: the report would replace this file, which is not part of an earlier one. "
                "Move it away, or choose another folder."
            )


def _stored(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else float(f"{cell:.12g}")
    return printable(cell) if isinstance(cell, str) else cell


def _html(analysis: Analysis, sections: list[_Section]) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: (
            printable(value) if isinstance(value, str) and not value.isprintable() else value
        ),
    )
    template = environment.from_string(resource("report.html.jinja").read_text("utf-8"))
    made = datetime.now().astimezone().isoformat(sep=" ", timespec="minutes")
    return template.render(analysis=analysis, sections=sections, version=__version__, made=made)
