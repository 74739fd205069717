"""Writing an analysis to a folder: report.html, each figure as SVG, and the numbers as CSV."""

import base64
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import jinja2

from ctreview.core.errors import SaveError
from ctreview.core.files import write_csv
from ctreview.core.folders import resource
from ctreview.core.progress import report_progress
from ctreview.core.version import __version__
from ctreview.formats.spreadsheets import write_workbook
from ctreview.sources.guard import OutputKind, check_output, writing
from ctreview.study.exhibits import Analysis, Cell, Exhibit, Page, printable
from ctreview.study.figures.rendering import to_svg
from ctreview.study.steps import map_in_steps

REPORT_NAME, WORKBOOK_NAME = "report.html", "results.xlsx"
_GENERATOR = b'<meta name="generator" content="ctreview'


@dataclass(frozen=True)
class _ReportSection:
    page: Page
    exhibit: Exhibit
    svg: bytes | None

    @property
    def image_url(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg or b"").decode()


def prepare_folder(folder: Path) -> None:
    """Make the folder, or raise `SaveError`. Call it before long work, to refuse a bad place at once."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise SaveError(
            f"{folder}: cannot be written to as a folder ({error.strerror or error}). Choose another place."
        ) from error


def write_report(analysis: Analysis, folder: Path) -> Path:
    """Write the report. All is drawn first, so cancelling leaves an earlier report whole."""
    prepare_folder(folder)
    kinds = _kinds(analysis, folder)
    for name, kind in kinds.items():
        check_output(folder / name, kind)
    exhibits = {page: page.build() for page in analysis.pages}

    def section(page: Page) -> _ReportSection:
        exhibit = exhibits[page]
        return _ReportSection(page, exhibit, to_svg(exhibit, analysis.source) if exhibit.draw else None)

    sections = list(map_in_steps("Drawing the figures", section, analysis.pages).values())
    report_progress("Writing the files")
    # The page goes first: it is what shows that the files beside it are a report's.
    with writing(folder / REPORT_NAME, kinds[REPORT_NAME]) as draft:
        draft.write_text(_html(analysis, sections), "utf-8")
    for each in sections:
        table, table_name, figure_name = each.exhibit.table, f"{each.page.key}.csv", f"{each.page.key}.svg"
        with writing(folder / table_name, kinds[table_name]) as draft:
            rows = each.exhibit.all_rows() if each.exhibit.all_rows else table.rows
            write_csv(draft, table.header, (list(map(_stored, row)) for row in rows), analysis.csv_encoding)
        if each.svg:
            with writing(folder / figure_name, kinds[figure_name]) as draft:
                draft.write_bytes(each.svg)
    if analysis.workbook:
        with writing(folder / WORKBOOK_NAME, kinds[WORKBOOK_NAME]) as draft:
            write_workbook(draft, analysis.workbook())
    return folder / REPORT_NAME


def _kinds(analysis: Analysis, folder: Path) -> dict[str, OutputKind]:
    """Return each file's kind. One that an earlier report links to is ours, and no list of the user's."""
    earlier = b""
    with suppress(OSError):
        earlier = (folder / REPORT_NAME).read_bytes()
    kinds = {REPORT_NAME: OutputKind("report", _GENERATOR)}
    names = [f"{page.key}.{suffix}" for page in analysis.pages for suffix in ("csv", "svg")]
    for name in [*names, WORKBOOK_NAME] if analysis.workbook else names:
        is_linked = _GENERATOR in earlier and f'href="{name}"'.encode() in earlier
        kinds[name] = OutputKind("part of a report", b"" if is_linked else None, name == WORKBOOK_NAME)
    return kinds


def _stored(cell: Cell) -> Cell:
    if isinstance(cell, float):
        rounded = float(f"{cell:.12g}")
        return int(rounded) if rounded.is_integer() else rounded
    return printable(cell) if isinstance(cell, str) else cell


def _html(analysis: Analysis, sections: list[_ReportSection]) -> str:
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
    return template.render(
        analysis=analysis, sections=sections, workbook=WORKBOOK_NAME, version=__version__, made=made
    )
