"""The design as a form to fill in: its rows, and a row for each session or channel that it lacks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ctreview.formats.grouping import DOSE_LEVEL, FACTOR
from ctreview.project.clues import eeg_among
from ctreview.project.project import Project
from ctreview.project.settings import ProjectSettings


class FormRow(NamedTuple):
    number: int | None  # in the design; None for a row that is only offered
    cells: Mapping[str, str]  # by column


def form_columns(project: Project) -> list[str]:
    """Return the design's own columns, and then the usual ones for which it has nothing."""
    header = list(project.table.header)
    roles = set(project.roles.values())
    usual = ["session", "animal", "channel"]
    if not roles & {FACTOR, DOSE_LEVEL}:
        usual.append("group")
    if not roles & {"dose_s", "dose_at"}:
        usual += ["dose_at", "dose_s"]
    usual += ["lights_on", "lights_off"]
    if project.sheet.typed is None:
        return list(dict.fromkeys([*usual, *header]))
    return list(dict.fromkeys([*filter(None, header), *usual]))


def form_rows(project: Project) -> list[FormRow]:
    table = project.table
    rows = [FormRow(row.number, {name: table.cell(row, name) for name in table.header}) for row in table.rows]
    for recording in project.recordings:
        sessions = [each for each in project.sessions if each.first_file == recording.first_file]
        cell = recording.first_file
        eeg = eeg_among(recording.header.voltages)
        unlisted = [session for session in sessions if session.row is None]
        if len(eeg) > 1 and (unlisted or project.sheet.typed is None):  # each may be of another animal
            listed = [session for session in sessions if session.row is not None]
            taken = {channel for session in listed for channel in (session.channel, *session.channels)}
            rows += [FormRow(None, {"session": cell, "channel": name}) for name in eeg if name not in taken]
            continue
        for session in unlisted:
            channel = str(session.channel) if session.shares_files else ""
            animal = session.animal or session.name
            rows.append(FormRow(None, {"session": cell, "channel": channel, "animal": animal}))
    return rows


def with_typed(project: Project, typed: list[tuple[FormRow, dict[str, str]]]) -> ProjectSettings:
    """Return the settings with cells typed into rows of the form. A row that was only offered is added."""
    for row, cells in typed:
        number = _number_of(project, row)
        if number is None:
            named = {"animal": f"{row.cells['session']} {row.cells['channel']}", **row.cells, **cells}
            settings = project.with_cells(None, {column: text for column, text in named.items() if text})
        else:
            settings = project.with_cells(number, cells)
        project = replace(project, settings=settings)
    return project.settings


def _number_of(project: Project, row: FormRow) -> int | None:
    """Return a row's number. One that was only offered may have been added since the form was shown."""
    if row.number is not None:
        return row.number
    table = project.table
    for each in table.rows:
        if all(table.cell(each, column) == row.cells[column] for column in ("session", "channel")):
            return each.number
    return None
