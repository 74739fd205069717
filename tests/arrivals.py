"""A timeline whose files all have two seizures a minute, and what each command says of it."""

import contextlib
import io
import re

import numpy as np

from ctreview.cli.main import main
from ctreview.core.errors import collect_warnings
from ctreview.core.timetext import format_duration
from ctreview.detection.parameter_set import default_set
from ctreview.study.cohort.members import members_of
from ctreview.study.cohort.running import run_cohort
from ctreview.study.cohort.sweeps import Plan
from ctreview.study.results.experiment import gather
from ctreview.study.results.plan import ResultsPlan
from tests.lab import read_rows, write_list
from tests.study.cohorts import IN_A_THREAD
from tests.timelines import FILE_S, write_part

FILE_COUNT = 4
IN_FILE = [(10, 16), (40, 46)]
TRUTH = [(n * FILE_S + onset, n * FILE_S + offset) for n in range(FILE_COUNT) for onset, offset in IN_FILE]


def arrive(folder, *numbers, with_list=True):
    for number in numbers:
        write_part(folder, number, seizures=TRUTH, with_list=with_list)


def list_arrives(folder, number):
    write_list(folder / f"rat_{number}.csv", IN_FILE)


def accept_all(editor):
    while editor.audit.verdicts.to_do.any():
        editor.go_to(int(np.argmax(editor.audit.verdicts.to_do)))
        editor.decide("accept")


def by_results(folder):
    with collect_warnings():
        (session,) = gather(folder, None, ResultsPlan(), IN_A_THREAD).sessions
    measured = session.measured
    return measured.seizures, measured.unscored, round(measured.duration_s - measured.unscored.total_s, 3)


def by_cohort(folder):
    with collect_warnings():
        plan = Plan(default_set(), reviewed=True)
        (outcome,) = run_cohort(members_of(folder), plan, IN_A_THREAD).outcomes.values()
    return outcome


def printed(*words):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        assert main([str(word) for word in words]) == 0
    return output.getvalue()


def agreed_outcome(timeline, scratch):
    """The seizures, the unscored spans and the scored seconds, once every command is seen to give them."""
    seizures, unscored, scored_s = by_results(timeline.parent)
    cohort = by_cohort(timeline.parent)
    assert (cohort.expert_seizures, round(cohort.duration_s - cohort.excluded_s, 3)) == (
        len(seizures),
        scored_s,
    )
    printed("export", timeline, "-o", scratch / "rows.csv")
    rows = [row for row in read_rows(scratch / "rows.csv") if row["counted"] == "1"]
    assert [(float(row["onset_s"]), float(row["offset_s"])) for row in rows] == list(seizures)
    printed("export", timeline, "-o", scratch / "summary.csv", "--format", "summary")
    summary = read_rows(scratch / "summary.csv")[0]
    assert (int(summary["seizures"]), round(float(summary["scored_s"]), 3)) == (len(seizures), scored_s)
    stated = re.search(r"list holds (\d+) seizure.*?, in (.+?) of scored time", printed("methods", timeline))
    assert (int(stated[1]), stated[2]) == (len(seizures), format_duration(scored_s))
    return seizures, unscored, scored_s
