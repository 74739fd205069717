"""The exports of other programs that can be recognised for certain, as plain tables."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby

from ctreview.core.errors import InputError
from ctreview.formats.annotations.cells import Form, parse_time
from ctreview.formats.annotations.kinds import is_code, kind_of
from ctreview.formats.annotations.table import Cell, Table, TableRow, check_size, quote
from ctreview.formats.words import words_of

EDFBROWSER_XML = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<annotationlist>")
ELAN_HYPNOGRAM = re.compile(r"\s*time_base[ \t]+(\S+)\s.{0,200}?\bepoch_list\b", re.DOTALL)
_VISBRAIN_DETAILS = ("*Duration_sec", "*Datafile")
_MISLEEP_STAGES = re.compile("==========Sleep sta[gt]e==========")
_SPACED_FORMATS = (
    (re.compile(r"\s*version *= *tse_v[\d.]+"), ("onset_s", "offset_s", "label")),
    (
        re.compile(r"(?=\w*\d{10}\.ndf \d+\.\d+ \d{1,3} [^\s\d])"),
        ("file", "time_s", "transmitter", "label"),
    ),
)
_STAGE_HEADER = ["onset_s", "offset_s", "stage"]
_ELAN_STAGES = {"0": "Wake", "1": "N1", "2": "N2", "3": "N3", "4": "N4", "5": "REM", "-1": "Art", "-2": "Art"}
_SIRENIA_STAGES = {"0": "Artefact", "1": "Wake", "2": "NREM", "3": "REM", "255": "Unscored"}
_SIRENIA_STAGES |= {"129": "Wake X", "130": "NREM X", "131": "REM X"}  # flagged by the scorer


def edfbrowser_table(source: str, text: str) -> Table:
    """Read EDFbrowser's XML export. Its signature leaves no room for a DOCTYPE, so it has no entities."""
    from xml.etree import ElementTree

    check_size(source, text.count("<annotation>"), 0)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{source}: its XML is damaged ({error}). Export the annotations again.") from error
    header = ["onset", "duration", "description"]
    rows = [
        TableRow(number, [each.findtext(name, "") for name in header])
        for number, each in enumerate(root.findall("annotation"), 1)
    ]
    began = _moment(root.findtext("recording_start_time", ""))
    return Table(source, rows, header=header, recording_began=began, row_noun="annotation")


def elan_table(source: str, text: str, head: re.Match[str]) -> Table:
    """Read the `.hyp` of Elan and Visbrain: the epoch's length, then a stage's code on each line."""
    epoch = parse_time(head[1])
    if not epoch or epoch.form is not Form.NUMBER or epoch.value <= 0:
        raise InputError(
            f"{source}: its time_base, {quote(head[1])}, is no length. Export the hypnogram again."
        )
    rows, count, first_line = [], 0, text.count("\n", 0, head.end()) + 2
    for code, run in groupby(text[head.end() :].split()):
        length = sum(1 for _ in run)
        stage = _ELAN_STAGES.get(kind_of(code), code)
        rows.append(
            TableRow(first_line + count, [count * epoch.value, (count + length) * epoch.value, stage])
        )
        check_size(source, len(rows), 0)
        count += length
    return Table(source, rows, header=list(_STAGE_HEADER))


def visbrain_table(table: Table) -> Table | None:
    """Read Visbrain's hypnogram: details that begin with a star, then each stage with its end."""
    details = [i for i, row in enumerate(table.rows[:20]) if row.text(0).strip() in _VISBRAIN_DETAILS]
    if not details:
        return None
    rows: list[TableRow] = []
    onset: Cell = 0.0
    for row in table.rows[details[-1] :]:
        filled = [column for column in range(len(row.cells)) if row.text(column).strip()]
        if filled and not row.text(0).lstrip().startswith("*"):
            rows.append(
                TableRow(row.number, [onset, row.at(filled[-1]), " ".join(map(row.text, filled[:-1]))])
            )
            onset = row.at(filled[-1])
    return replace(table, rows=rows, header=list(_STAGE_HEADER))


def misleep_table(source: str, text: str) -> Table | None:
    """Read the stages of MiSleep's file, which follow its markers. A row's last second belongs to it."""
    if not (head := _MISLEEP_STAGES.search(text)):
        return None
    rows = []
    for number, line in _lines_after(source, text, head):
        cells = [cell.strip() for cell in line.split(",")]
        if len(cells) < 7:
            raise InputError(f"{source}, row {number}: it is cut short. Save the labels in MiSleep again.")
        last_second = parse_time(cells[-4])  # its clock time, before it, may be left out
        offset = last_second.value + 1 if last_second else cells[-4]
        stage = "Unscored" if cells[-1] == "INIT" else cells[-1]
        rows.append(TableRow(number, [cells[1], offset, stage]))
    return Table(source, rows, header=list(_STAGE_HEADER))


def spaced_table(source: str, text: str) -> Table | None:
    """Read Temple's `.tse` or Neuroplayer's list of events, whose columns are fixed; or return None."""
    for signature, header in _SPACED_FORMATS:
        if head := signature.match(text):
            lines = _lines_after(source, text, head)
            rows = [TableRow(number, line.split()[: len(header)]) for number, line in lines]
            return Table(source, rows, header=list(header))
    return None


def _lines_after(source: str, text: str, head: re.Match[str]) -> list[tuple[int, str]]:
    """Return the filled lines that follow a signature, with their numbers."""
    check_size(source, text.count("\n", head.end()), 0)
    lines = enumerate(text[head.end() :].splitlines(), text.count("\n", 0, head.end()) + 1)
    return [(number, line) for number, line in lines if line.strip()]


def without_audacity_frequencies(rows: list[TableRow]) -> list[TableRow]:
    """Drop the rows in which Audacity gives a label's frequencies, after a backslash."""
    return [row for row in rows if not (row.cells and row.cells[0] == "\\")]


def with_known_roles(table: Table) -> Table:
    """Fix the columns of Sirenia and BORIS, several of which sound like an onset or a length."""
    names = [" ".join(words_of(heading)) for heading in table.header]
    at = {name: column for column, name in reversed(list(enumerate(names)))}
    if {"start time", "end time", "time from start", "annotation"} <= at.keys():
        roles = {"onset": at["start time"], "offset": at["end time"], "label": at["annotation"]}
        return replace(table, roles=roles, recording_began=_began(table, [at["start time"]], at))
    if {"date", "time", "time stamp", "time from start"} <= at.keys():
        scores = [column for column, name in enumerate(names) if name.endswith("numeric")]
        rows = [_with_stage_names(row, scores) for row in table.rows]
        return replace(
            table,
            rows=rows,
            roles={"onset": at["time"], "date": at["date"]},
            recording_began=_began(table, [at["date"], at["time"]], at),
        )
    if names[:3] == ["epoch", "start time", "end time"] and table.rows and table.rows[0].text(0) == "1":
        return replace(table, recording_began=_moment(table.rows[0].text(1)))
    if {"behavior", "behavioral category"} <= at.keys() and at.keys() & {"start s", "time"}:
        times = (
            {"onset": "start s", "offset": "stop s"}
            if {"start s", "stop s"} <= at.keys()
            else {"onset": "time"}
        )
        return replace(
            table,
            roles={role: at[name] for role, name in (times | {"label": "behavior"}).items() if name in at},
        )
    return table


def _with_stage_names(row: TableRow, columns: list[int]) -> TableRow:
    cells = list(row.cells)
    for column in columns:
        if is_code(code := kind_of(row.at(column))):
            cells[column] = _SIRENIA_STAGES.get(code, code)
    return TableRow(row.number, cells)


def _began(table: Table, clock_columns: list[int], at: dict[str, int]) -> datetime | None:
    """Work out the recording's start from Sirenia's two times: on the clock, and from the start."""
    for row in table.rows[:1]:
        clock = _moment(" ".join(map(row.text, clock_columns)))
        if clock and (elapsed := parse_time(row.at(at["time from start"]))):
            with suppress(OverflowError):
                return clock - timedelta(seconds=elapsed.value)
    return None


def _moment(text: str) -> datetime | None:
    """Parse a date and time, with the month first as Sirenia writes it."""
    time = parse_time(text)
    if time and time.form is Form.DATE_TIME and (day := time.days[1] or time.days[0]):
        with suppress(OverflowError):
            return datetime.fromordinal(day) + timedelta(seconds=time.value)
    return None
