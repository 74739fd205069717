"""Files arrive, grow, vanish, are renamed and are reviewed in any order. All commands stay right."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.arrivals import FILE_COUNT, TRUTH, accept_all, agreed_outcome, arrive, list_arrives
from tests.lab import RATE_HZ, open_and_close
from tests.spans import intervals
from tests.timelines import write_timeline

LATER_FILES = st.integers(1, FILE_COUNT - 1)
HALF_FILE_BYTES = 30 * RATE_HZ * 2


class AnyArrival(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = Path(tempfile.mkdtemp())
        self.folder = self.scratch / "lab"
        self.names = {}  # of the files that are there
        self.halves = {}  # all the bytes of each file that is half written
        self.seen = set()

    def teardown(self):
        shutil.rmtree(self.scratch)

    @initialize(is_window_open=st.booleans())
    def begin(self, is_window_open):
        self.is_window_open = is_window_open
        arrive(self.folder, 0)
        self.timeline = write_timeline(self.folder)
        self.look(lambda editor: editor.audit.take_unlisted_as(intervals(), free_of_seizures=False))

    def look(self, *edits):
        outcome = open_and_close(self.timeline, *edits)[0].audit.outcome
        self.in_window = outcome.events, outcome.unscored, outcome.scored_s

    def files_changed(self):
        self.in_window = None
        if self.is_window_open:
            self.look()

    @rule(number=LATER_FILES, with_list=st.booleans(), is_half=st.booleans())
    def file_arrives(self, number, with_list, is_half):
        if number not in self.names:
            is_half &= number not in self.seen
            arrive(self.folder, number, with_list=with_list and not is_half)
            path = self.names[number] = self.folder / f"rat_{number}.edf"
            self.seen.add(number)
            if is_half:
                self.halves[number] = path.read_bytes()
                path.write_bytes(self.halves[number][:-HALF_FILE_BYTES])
            self.files_changed()

    @precondition(lambda self: self.halves)
    @rule()
    def file_grows(self):
        number, whole = self.halves.popitem()
        self.names[number].write_bytes(whole)
        self.files_changed()

    @precondition(lambda self: self.names.keys() - self.halves.keys())
    @rule(change=st.sampled_from(["gets a list", "vanishes", "is renamed"]), data=st.data())
    def whole_file(self, change, data):
        number = data.draw(st.sampled_from(sorted(self.names.keys() - self.halves.keys())))
        path = self.names[number]
        if change == "vanishes":
            self.names.pop(number).unlink()
        elif change == "is renamed":
            self.names[number] = path.rename(path.with_stem(f"renamed_{number}"))
        elif path.stem.startswith("rat"):
            list_arrives(self.folder, number)
        self.files_changed()

    @rule()
    def accept_the_first_case(self):
        def accept(editor):
            for case in np.flatnonzero(editor.audit.verdicts.to_do)[:1].tolist():
                editor.go_to(case)
                editor.decide("accept")

        self.look(accept)

    @rule()
    def finish(self):
        self.look(accept_all)
        recorded_s = 60 * (1 + len(self.names)) - 30 * len(self.halves)
        assert self.in_window[2] == recorded_s

    @rule()
    def undo(self):
        self.look(lambda editor: editor.undo_or_redo("undo"))

    @invariant()
    def all_agree_and_no_seizure_in_scored_time_is_missing(self):
        seizures, unscored, scored_s = agreed_outcome(self.timeline, self.scratch)
        assert self.in_window in (None, (seizures, unscored, scored_s))
        truth = intervals(*TRUTH).before(scored_s + unscored.total_s)
        expected = truth.where(~truth.lie_within(unscored))
        assert np.round(seizures.onsets_s).tolist() == expected.onsets_s.tolist()


TestAnyArrival = AnyArrival.TestCase
TestAnyArrival.settings = settings(max_examples=10, stateful_step_count=10)
