"""Settling a group of cases across a project, by a sample that takes one share of each group and period."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError, collect_warnings
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.project.session import ProjectSession
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.case_keys import by_session, keys_of
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.settling import Settling
from ctreview.review.model.classifier import Model
from ctreview.review.model.samples import PooledSample, Sample
from ctreview.scoring.bounds import stratified_sizes

_MOST_PERIODS = 8  # the dose and the ends of two windows part a session into fewer


class ProjectSettling(Settling):
    def __init__(
        self, editors: Sequence[Editor], sessions: Sequence[ProjectSession], model: Callable[[], Model]
    ) -> None:
        """Settle the editors' cases. The `sessions` are theirs, and grow with them."""
        super().__init__(editors, model)
        self._sessions = sessions
        self.windows = AnalysisWindows()

    def _is_own(self, sample: Sample) -> bool:
        return sample.pooled is not None

    def _size_for(self, group: Ints, tolerance: float, risk: float) -> int:
        return sum(stratified_sizes([len(each) for each in self._strata(group)], tolerance, risk))

    def _choose(self, group: Ints, tolerance: float, risk: float, seed: int) -> tuple[Ints, PooledSample]:
        strata = self._strata(group)
        sizes = [len(each) for each in strata]
        counts = stratified_sizes(sizes, tolerance, risk)
        rng = np.random.default_rng(seed)
        drawn = [rng.choice(each, count, replace=False) for each, count in zip(strata, counts, strict=True)]
        return rng.permutation(np.concatenate(drawn)), PooledSample(len(by_session(group)), sizes, counts)

    def _strata(self, group: Ints) -> list[Ints]:
        """Part the keys by their session's group, and by their period around its dose."""
        names = sorted({session.design.group for session in self._sessions})
        strata: dict[int, list[Ints]] = {}
        for position, cases in by_session(group).items():
            session = self._sessions[position]
            audit = self._editors[position].audit
            periods = np.searchsorted(
                self._edges_s(session, audit), audit.cases.spans.onsets_s[cases], "right"
            )
            for period in np.unique(periods).tolist():
                stratum = names.index(session.design.group) * _MOST_PERIODS + period
                strata.setdefault(stratum, []).append(keys_of(position, cases[periods == period]))
        return [np.concatenate(strata[stratum]) for stratum in sorted(strata)]

    def _edges_s(self, session: ProjectSession, audit: Audit) -> list[float]:
        """Return where its periods meet. With no dose, they count from its start, as in the results."""
        dose_s = None
        with suppress(InputError), collect_warnings():  # the results say what is wrong with the dose
            signal = audit.signal
            dose_s = session.design.dose_in(signal.start, signal.duration_s, signal.clock_changes)
        windows = filter(None, (self.windows.baseline_window, self.windows.window))
        ends_s = {0.0, *(end_s for window in windows for end_s in (window.from_s, window.to_s))}
        return sorted((dose_s or 0) + end_s for end_s in ends_s)
