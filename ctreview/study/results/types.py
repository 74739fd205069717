"""Parting an experiment by type of event, and putting the types' analyses together again."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from typing import TYPE_CHECKING

from ctreview.core.event_types import SEIZURE, SPIKE, event_type_named, in_order, worded_for
from ctreview.core.intervals import NO_INTERVALS
from ctreview.core.words import counted
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.spreadsheets import Sheet
from ctreview.review.outcome import UNFINISHED
from ctreview.scoring.events import overlaps_any
from ctreview.study.exhibits import Analysis, Cell, Exhibit, ExhibitTable, Page, Pickers
from ctreview.study.results.experiment import Experiment, MeasuredSession
from ctreview.study.results.numbers import MEASURES
from ctreview.study.results.plan import Measured

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMN = "event_type"
_MOST_SESSIONS_NAMED = 4
_LONGEST_SHEET_NAME = 31  # Excel's limit

Builds = Mapping[str, Callable[[], Exhibit]]  # one page's, by type


def by_type(experiment: Experiment) -> dict[str, Experiment]:
    """Return an experiment for each type, of the sessions in which somebody looked for it."""
    everything = [each for session in experiment.sessions for each in session.measured.by_type.values()]
    # An empty list does not tell which types the lab scores.
    names = in_order(each.event_type for each in everything if each.seizures or not each.lists_nothing)
    return {name: _of_type(experiment, name) for name in names or [everything[0].event_type]}


def _of_type(experiment: Experiment, event_type: str) -> Experiment:
    sessions: list[MeasuredSession] = []
    unsought = []
    for session in experiment.sessions:
        measured = session.measured.by_type.get(event_type)
        has_no_seizures = session.measured.lists_nothing and event_type != SPIKE
        if measured is None and (experiment.all_types_scored or has_no_seizures):
            measured = _without_events(session.measured, event_type)
        if measured:
            sessions.append(replace(session, measured=measured))
        else:
            unsought.append(session.name)
    notes = [*experiment.notes, *_overlap_cautions(experiment.sessions)]
    if unsought:
        notes.append(
            f"Nothing shows that anyone looked for {event_type_named(event_type).plural} in "
            f"{counted(len(unsought), 'session')} ({quote_all(unsought, most=6)}), whose time is therefore "
            "not counted for them. If it had none, that overstates the rate: review that type there, or "
            "give --all-types-scored."
        )
    notes += dict.fromkeys(filter(None, (session.measured.search_note for session in sessions)))
    groups = [group for group in experiment.groups if any(each.group == group for each in sessions)]
    return replace(experiment, sessions=sessions, groups=groups, notes=notes, event_type=event_type)


def _overlap_cautions(sessions: Sequence[MeasuredSession]) -> Iterator[str]:
    """Name the sessions in which one event may be counted under two types that have a length."""
    places: dict[tuple[str, str], list[str]] = {}
    for session in sessions:
        events = {
            name: measured.seizures
            for name, measured in session.measured.by_type.items()
            if not event_type_named(name).is_point
        }
        for first, second in combinations(in_order(events), 2):
            if overlapping := events[first].where(overlaps_any(events[first], events[second])):
                place = f"{len(overlapping):,} in “{session.name}”, the first at {overlapping[0][0]:.1f} s"
                places.setdefault((first, second), []).append(place)
    for (first, second), found in places.items():
        more = len(found) - _MOST_SESSIONS_NAMED
        rest = f"; and others in {counted(more, 'more session')}" if more > 0 else ""
        yield (
            f"Some {event_type_named(first).plural} overlap {event_type_named(second).plural}, so one event "
            f"may be counted as both: {'; '.join(found[:_MOST_SESSIONS_NAMED])}{rest}. If so, reject it as "
            "one of the two."
        )


def _without_events(measured: Measured, event_type: str) -> Measured:
    return replace(
        measured,
        event_type=event_type,
        undecided=measured.undecided if measured.basis == UNFINISHED else 0,
        seizures=NO_INTERVALS,
        shapes=measured.shapes[:0],
        verdicts=[],
        dismissed=NO_INTERVALS,
        left_out=NO_INTERVALS,
    )


def together(analyses: Mapping[str, Analysis], figure_keys: Collection[str]) -> Analysis:
    """Return one analysis whose tables have rows for every type. Each type has figures of its own."""
    (_, first), *others = analyses.items()
    builds: dict[str, dict[str, Callable[[], Exhibit]]] = {}
    titles = {}
    for name, analysis in analyses.items():
        for page in analysis.pages:
            build = partial(_build_for, name, analysis.source, page, is_one_of_several=bool(others))
            builds.setdefault(page.key, {})[name] = cache(build) if others else build
            titles[page.key] = page.title
    pages = []
    for key, of_types in builds.items():
        for position, name in enumerate(of_types if key in figure_keys else list(of_types)[:1]):
            title = f"{titles[key]}: {name}" if others and key in figure_keys else titles[key]
            if position:
                pages.append(
                    Page(f"{key}-{name.replace(' ', '-')}", title, partial(_joined, {name: of_types[name]}))
                )
            else:
                pages.append(Page(key, title, partial(_joined, of_types)))
    if not others:
        return replace(first, pages=pages)
    shared = [text for text in first.cautions if all(text in each.cautions for _, each in others)]
    own = [
        text if event_type_named(name).plural in text else f"For the type {name}: {text}"
        for name, analysis in analyses.items()
        for text in analysis.cautions
        if text not in shared
    ]
    facts = dict(first.facts)
    for name, analysis in others:
        facts |= {
            f"{key} ({name})": text for key, text in analysis.facts.items() if first.facts.get(key) != text
        }
    findings = dict.fromkeys(text for analysis in analyses.values() for text in analysis.findings)
    return replace(
        first,
        source=" ".join(f"Type {name}, in {analysis.source}" for name, analysis in analyses.items()),
        pages=pages,
        facts=facts,
        findings=list(findings),
        cautions=[*shared, *own],
        workbook=partial(_sheets, analyses),
    )


def _build_for(event_type: str, source: str, page: Page, *, is_one_of_several: bool) -> Exhibit:
    """Build a page, with its figure in the words of its type."""
    exhibit = page.build()
    if exhibit.draw is None or (event_type == SEIZURE and not is_one_of_several):
        return exhibit
    scope = f"Type: {event_type}. {exhibit.scope}".strip()
    caption = f"Type: {event_type}. {exhibit.caption}"
    return replace(
        exhibit,
        caption=caption,
        scope=scope,
        source=source,
        draw=partial(_draw_for, event_type, exhibit.draw),
    )


def _draw_for(event_type: str, draw: Callable[["Figure"], Pickers], figure: "Figure") -> Pickers:
    pickers = draw(figure)
    for axes in figure.axes:  # the names of groups and animals stand elsewhere, and stay as they are
        axes.set_ylabel(worded_for(event_type, axes.get_ylabel()))
        if (title := axes.get_title("left")) in MEASURES.values():
            axes.set_title(worded_for(event_type, title), loc="left")
    return pickers


def _joined(builds: Builds) -> Exhibit:
    """Return the first type's exhibit, with the rows of all."""
    exhibits = {name: build() for name, build in builds.items()}
    columns = list(dict.fromkeys(column for each in exhibits.values() for column in each.table.header))

    def typed(name: str, rows: Iterable[Sequence[Cell]]) -> Iterator[Sequence[Cell]]:
        header = list(exhibits[name].table.header)
        if header == columns:
            return ((*row, name) for row in rows)
        places = [header.index(column) if column in header else None for column in columns]
        return ((*(None if place is None else row[place] for place in places), name) for row in rows)

    def all_rows() -> Iterator[Sequence[Cell]]:
        for name, each in exhibits.items():
            yield from typed(name, each.all_rows() if each.all_rows else each.table.rows)

    shown = [row for name, each in exhibits.items() for row in typed(name, each.table.rows)]
    is_cut_short = any(each.table.is_cut_short for each in exhibits.values())
    table = ExhibitTable([*columns, _COLUMN], shown, is_cut_short)
    return replace(next(iter(exhibits.values())), table=table, all_rows=all_rows)


def _sheets(analyses: Mapping[str, Analysis]) -> Iterator[Sheet]:
    """Yield each type's sheets. A later type's begin with its name, or its number if that is too long."""
    for number, (name, analysis) in enumerate(analyses.items(), 1):
        used: set[str] = set()
        for sheet in analysis.workbook() if analysis.workbook else ():
            title = sheet.name if number == 1 else f"{name} {sheet.name}"
            if len(title) > _LONGEST_SHEET_NAME:
                title = f"{number} {sheet.name}"[:_LONGEST_SHEET_NAME]
            if title.casefold() in used:
                title = f"{title[:-4]} {len(used)}"
            used.add(title.casefold())
            (corner, *rest), *lower = sheet.header_rows
            yield sheet._replace(name=title, header_rows=[[f"{name}; {corner}", *rest], *lower])
