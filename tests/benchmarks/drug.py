"""What a reviewer who only says yes or no gets, when a drug shrinks and slows the discharges.

CTREVIEW_STUDIES may list further studies. Each folder has its truth beside it, as FOLDER-truth.csv with the
columns animal, group, dose_s, onset_s and offset_s. The group "Vehicle" is left out.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import ctreview as ct
from ctreview.detection.parameter_set import ParameterSet, presets
from ctreview.project.project import open_project, save_project
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.opening.steps import open_audit
from tests.yes_or_no import DRUGS, Burden, review_simulation, say_yes_or_no

_DETECTORS = ("auto", "rat")
_SEEDS = range(1, 7)


def table():
    yield "Study", "Preset", "Cases", "Seizures", "Before the dose", "After it"
    for drug in DRUGS:
        for preset in _DETECTORS:
            with tempfile.TemporaryDirectory() as folder:
                sessions = [review_simulation(Path(folder), seed, drug, preset) for seed in _SEEDS]
            yield _row(f"Simulated, size {drug.size:g}, slowed {drug.slowing:g}", preset, sessions)
    for study in filter(None, os.environ.get("CTREVIEW_STUDIES", "").split(os.pathsep)):
        for preset in _DETECTORS:
            with tempfile.TemporaryDirectory() as folder:
                copy = shutil.copytree(study, Path(folder, "study"))
                sessions = list(_review_study(copy, pd.read_csv(f"{study}-truth.csv"), preset))
            yield _row(Path(study).name, preset, sessions)


def _review_study(folder, truth, preset):
    project = save_project(open_project(folder))
    parameters = ParameterSet.built_in(presets()[preset].parameters)
    for session in project.sessions:
        if session.design.group == "Vehicle":
            continue
        rows = truth[(truth.animal == session.animal) & (truth.group == session.design.group)]
        seizures = ct.Intervals(rows.onset_s, rows.offset_s)
        audit = open_audit(replace(project.request(session), parameters=parameters.for_signal)).audit
        with audit.review:
            audit.take_findings(find(audit.signal, audit.parameters, audit.expert, audit.findings))
            yield say_yes_or_no(Editor(audit), seizures, rows.dose_s.iloc[0])


def _row(study, preset, sessions):
    kept = np.sum([session.kept for session in sessions], axis=0)
    true = np.sum([session.true for session in sessions], axis=0)
    shares = [Burden(*each).shares_of(truth) for each, truth in zip(kept, true, strict=True)]
    counts = sum(session.cases for session in sessions), int(true[:, 0].sum())
    return (
        study,
        f"`{preset}`",
        *map("{:,}".format, counts),
        *("{:.2f}, {:.2f}, {:.2f}".format(*s) for s in shares),
    )
