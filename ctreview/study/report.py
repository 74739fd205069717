"""Writing an analysis to a folder: report.html, each figure as SVG, and the numbers as CSV."""

import base64
import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import jinja2

from ctreview.core.errors import SaveError, warn
from ctreview.core.files import PathLike, write_csv
from ctreview.core.folders import resource
from ctreview.core.progress import report_progress
from ctreview.core.version import __version__
from ctreview.core.windows_names import check_name_for_this_system
from ctreview.formats.spreadsheets import write_workbook
from ctreview.sources.guard import OutputKind, writing_together
from ctreview.study.exhibits import Analysis, Cell, Exhibit, Page, printable
from ctreview.study.figures.rendering import to_svg
from ctreview.study.report_folder import GENERATOR, REPORT_NAME, WORKBOOK_NAME, is_our_report
from ctreview.study.steps import map_in_steps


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
    check_name_for_this_system(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise SaveError(
            f"{folder}: cannot be written to as a folder ({error.strerror or error}). Choose another place."
        ) from error


def write_report(analysis: Analysis, folder: Path) -> Path:
    """Write the report's files together. If one cannot be written, an earlier report stays whole."""
    prepare_folder(folder)
    earlier = _linked_names(folder / REPORT_NAME)
    exhibits = {page: page.build() for page in analysis.pages}

    def section(page: Page) -> _ReportSection:
        exhibit = exhibits[page]
        return _ReportSection(page, exhibit, to_svg(exhibit, analysis.source) if exhibit.draw else None)

    sections = list(map_in_steps("Drawing the figures", section, analysis.pages).values())
    report_progress("Writing the files")
    names = [f"{each.page.key}.csv" for each in sections]
    names += [f"{each.page.key}.svg" for each in sections if each.svg]
    names += [WORKBOOK_NAME] if analysis.workbook else []
    kinds: dict[PathLike, OutputKind] = {folder / REPORT_NAME: OutputKind("report", GENERATOR)}
    for name in names:
        kinds[folder / name] = OutputKind("part of a report", None, name == WORKBOOK_NAME, name in earlier)
    with writing_together(kinds) as (page_draft, *other_drafts):
        page_draft.write_text(_html(analysis, sections), "utf-8")
        drafts = dict(zip(names, other_drafts, strict=True))
        for each in sections:
            table = each.exhibit.table
            rows = each.exhibit.all_rows() if each.exhibit.all_rows else table.rows
            stored = (list(map(_stored, row)) for row in rows)
            write_csv(drafts[f"{each.page.key}.csv"], table.header, stored, analysis.csv_encoding)
            if each.svg:
                drafts[f"{each.page.key}.svg"].write_bytes(each.svg)
        if analysis.workbook:
            write_workbook(drafts[WORKBOOK_NAME], analysis.workbook())
    if stale := [name for name in sorted(earlier - set(names)) if (folder / name).exists()]:
        warn(f"{folder}: left from an earlier report, and no part of this one: {', '.join(stale)}.")
    return folder / REPORT_NAME


def _linked_names(report: Path) -> set[str]:
    """Return the names of the files that an earlier report of ours links to."""
    with suppress(OSError):
        if is_our_report(report):
            return set(re.findall(r'<a href="([\w-]+\.\w+)">', report.read_text("utf-8", "replace")))
    return set()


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
