"""A simulated reviewer who knows the truth, but only says yes or no, and what that gives."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import ctreview as ct
from ctreview.core.simulation import Drug, simulate
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.paging import PAGE_SIZES
from tests.lab import editor_of, parameters_named

DOSE_S, DURATION_S = 3600, 3 * 3600
DRUGS = (Drug(DOSE_S, 1, 1), Drug(DOSE_S, 0.65, 1.15), Drug(DOSE_S, 0.5, 1.15))


class Burden(NamedTuple):
    count: float
    total_s: float

    @classmethod
    def before_and_after(cls, seizures, dose_s):
        periods = seizures.onsets_s < dose_s, seizures.onsets_s >= dose_s
        return [cls(period.sum(), seizures.where(period).total_s) for period in periods]

    def shares_of(self, truth):
        """Return the count, the seizure time and the mean duration, as shares of the true ones."""
        count, time = np.divide(self, truth)
        return count, time, time / count


class ReviewedSession(NamedTuple):
    cases: int
    kept: list[Burden]  # before the dose, and after it
    true: list[Burden]


@lru_cache(maxsize=1)
def _simulation(seed, drug):
    return simulate(seed, DURATION_S, rate_hz=250, seizures_per_hour=lambda _: 100, drug=drug)


def review_simulation(folder, seed, drug, preset):
    simulation = _simulation(seed, drug)
    with ct.open_review(folder / f"{seed}.ctreview", simulation.signal) as review:
        editor = editor_of(review, simulation.signal, parameters_named(preset, simulation.signal))
        return say_yes_or_no(editor, simulation.seizures, drug.dose_s)


def say_yes_or_no(editor, seizures, dose_s):
    """Accept by pages each case whose blue interval lies on a seizure, and reject the rest. No edge moves."""
    gallery = Gallery(editor)
    gallery.size = PAGE_SIZES[-1]
    gallery.open()
    while gallery.page.slots:
        cases = map(gallery.case_in, gallery.page.slots)
        is_seizure = [
            any(seizures.overlapping(*span) for span in editor.audit.verdicts.edges(case)) for case in cases
        ]
        if any(is_seizure):
            gallery.page.marked = {position for position, is_one in enumerate(is_seizure) if not is_one}
        gallery.decide_rest("accept" if any(is_seizure) else "reject")
    assert not editor.audit.outcome.undecided
    periods = (Burden.before_and_after(each, dose_s) for each in (editor.audit.outcome.events, seizures))
    return ReviewedSession(len(editor.audit.cases), *periods)
