"""Experiments that are made up in memory, or written to a folder."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

import ctreview as ct
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.formats.design import SessionDesign
from ctreview.project.session import ProjectSession
from ctreview.study.cohort.running import CohortRun
from ctreview.study.results.analysis import analyse_results
from ctreview.study.results.experiment import Experiment, MeasuredSession, gather
from ctreview.study.results.plan import Measured, ResultsPlan, Verdict
from tests.spans import intervals
from tests.study.cohorts import IN_A_THREAD

NOON = datetime(2025, 1, 6, 12)


def session(name, seizures, duration_s=600, *, animal=None, unscored=(), dose_s=None, start=NOON, **design):
    shapes, verdicts = np.full((len(seizures), 5), 7.0), [Verdict("seizure", "accepted", "singly")]
    spans = intervals(*seizures), intervals(*unscored)
    measured = Measured("EEG", duration_s, start, "reviewed", 0, *spans, shapes, verdicts * len(seizures), [])
    return MeasuredSession(name, animal or name, SessionDesign(**design), dose_s, measured)


def changed(session, **fields):
    return replace(session, measured=replace(session.measured, **fields))


def analysis_of(*sessions, bin_s=100, **windows):
    results = {
        ProjectSession(Path(each.name), each.name, each.animal, None): each.measured for each in sessions
    }
    groups = list(dict.fromkeys(each.group for each in sessions))
    run = CohortRun(list(results), results)
    experiment = Experiment(Path("made up"), ResultsPlan(), run, sessions, groups, None, [], [])
    return analyse_results(replace(experiment, windows=AnalysisWindows.parse(**windows)), bin_s)


def analysis_in(folder, bin_s=60, workers=IN_A_THREAD, **plan):
    return analyse_results(gather(folder, None, ResultsPlan(**plan), workers), bin_s)


def rows_of(analysis, key):
    exhibit = next(page for page in analysis.pages if page.key == key).build()
    rows = exhibit.all_rows() if exhibit.all_rows else exhibit.table.rows
    return [dict(zip(exhibit.table.header, row, strict=True)) for row in rows]


def cells_of(analysis, key, *columns):
    return [tuple(row[column] for column in columns) for row in rows_of(analysis, key)]


def review_of(recording):
    signal, expert = ct.read_signal(recording), ct.read_intervals(recording.with_suffix(".csv"))
    return ct.open_review(recording.with_name(recording.name + ".ctreview"), signal, expert)
