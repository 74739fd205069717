import json
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.cases.queue import KIND_FILTERS, STATUS_FILTERS
from ctreview.scoring.curves import reference_for
from ctreview.scoring.score import Score
from tests.lab import RATE_HZ, bursts, editor_of, open_simple
from tests.spans import intervals

SIGNAL = ct.Signal(bursts(), RATE_HZ)
times_s = st.integers(0, 360).map(lambda halves: halves / 2)
edges = st.sampled_from(["onset", "offset"])


class AnySequence(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.editor = editor_of(open_simple(self.folder / "r.ctreview"), SIGNAL)
        self.states, self.position = [self.state()], 0

    def teardown(self):
        self.editor.audit.review.close()
        self.scratch.cleanup()

    def state(self):
        return [list(layer) for layer in self.editor.audit.layers]

    def edit(self, command):
        entries = self.editor.audit.review.history.entries
        count = len(entries)
        with suppress(ct.InputError):
            command()
        assert len(entries) <= count + 1
        if len(entries) > count:
            self.position += 1
            self.states[self.position :] = [self.state()]

    @rule(verdict=st.sampled_from(["accept", "reject", "unsure"]))
    def decide(self, verdict):
        self.edit(lambda: self.editor.decide(verdict))

    @rule(time_s=times_s, length_s=st.integers(1, 20), excluded=st.booleans())
    def add(self, time_s, length_s, excluded):
        span = time_s, time_s + length_s
        self.edit(lambda: self.editor.exclude(intervals(span)) if excluded else self.editor.add(*span))

    @rule(edge=edges, shift_s=st.integers(-25, 25))
    def move(self, edge, shift_s):
        if target := self.editor.target:
            self.edit(lambda: self.editor.move_edge(edge, target[edge == "offset"] + shift_s))

    @rule(edge=edges)
    def take(self, edge):
        self.edit(lambda: self.editor.take_algorithm_edge(edge))

    @rule()
    def split(self):
        if target := self.editor.target:
            self.edit(lambda: self.editor.split((target.onset_s + target.offset_s) / 2))

    @rule(
        command=st.sampled_from(
            [Editor.merge, Editor.delete, Editor.accept_matches, Editor.start_from_detections]
        )
    )
    def plain_command(self, command):
        self.edit(lambda: command(self.editor))

    @rule(note=st.sampled_from(["", "=1+1", 'a,"b"\nc']))
    def note(self, note):
        self.edit(lambda: self.editor.set_text(self.editor.text_field("note"), note))

    @rule(time_s=times_s, excluded_first=st.booleans())
    def click(self, time_s, excluded_first):
        self.editor.pick(time_s, excluded_first=excluded_first)

    @rule(step=st.sampled_from([-1, 1]))
    def step(self, step):
        self.editor.step(step)

    @rule()
    def undo(self):
        self.editor.undo_or_redo("undo")
        self.position = max(0, self.position - 1)

    @rule()
    def redo(self):
        self.editor.undo_or_redo("redo")
        self.position = min(len(self.states) - 1, self.position + 1)

    @rule(alpha=st.sampled_from([0.015, 0.1, 0.5]), tau_ns=st.sampled_from([1, 3, 20]))
    def change_parameters(self, alpha, tau_ns):
        audit = self.editor.audit
        parameters = ct.Parameters(alpha, alpha - 0.01, tau_ns=tau_ns)
        audit.take_findings(find(SIGNAL, parameters, audit.expert, audit.findings))

    @rule(kind=st.sampled_from(KIND_FILTERS), status=st.sampled_from(STATUS_FILTERS[:2]))
    def filter(self, kind, status):
        audit = self.editor.audit
        audit.change_settings(arrangement=replace(audit.settings.arrangement, kind=kind, status=status))

    @rule()
    def reopen(self):
        review = self.editor.audit.review
        self.editor.audit.remember()
        review.close()
        self.editor = editor_of(ct.open_review(review.path), SIGNAL)

    @rule()
    def export_and_import(self):
        review = self.editor.audit.review
        review.export_csv(self.folder / "out.csv", include_rejected=True)
        with collect_warnings():
            back = ct.read_intervals(self.folder / "out.csv")
        assert back == review.intervals
        assert list(back.notes or [""] * len(back)) == [mark.note for mark in review.marks]

    @invariant()
    def sorted_disjoint_and_as_remembered(self):
        assert self.state() == self.states[self.position]
        for layer in (self.editor.audit.layers.seizures, self.editor.audit.layers.excluded):
            assert all(mark.onset_us < mark.offset_us for mark in layer)
            assert all(a.offset_us <= b.onset_us for a, b in pairwise(layer))

    @invariant()
    def equal_to_a_replay_of_the_log(self):
        with closing(sqlite3.connect(self.folder / "r.ctreview")) as file:
            spans = {
                row[0]: (*row[1:], "unreviewed")
                for row in file.execute("SELECT id, onset_us, offset_us FROM imported")
            }
            for before, after in file.execute("SELECT marks_before, marks_after FROM log ORDER BY number"):
                for mark in json.loads(before):
                    del spans[mark["id"]]
                spans |= {m["id"]: (m["onset_us"], m["offset_us"], m["status"]) for m in json.loads(after)}
        assert spans == {m.id: (m.onset_us, m.offset_us, m.status) for layer in self.state() for m in layer}

    @invariant()
    def scores_are_those_of_a_fresh_start(self):
        audit = self.editor.audit
        marks = audit.review.marks
        certain, unsure = (
            intervals(*[(m.onset_s, m.offset_s) for m in marks if (m.status == "unsure") == doubted])
            for doubted in (False, True)
        )
        reference = reference_for(SIGNAL, certain, ct.Intervals.union(unsure, audit.review.excluded))
        assert repr(audit.scores.reviewed.score) == repr(
            Score(audit.findings.detection.seizures, reference, audit.settings.rules)
        )
        assert audit.selection.current is None or audit.selection.current in audit.selection.queue.rows


TestAnySequence = AnySequence.TestCase
TestAnySequence.settings = settings(max_examples=25, stateful_step_count=40)
