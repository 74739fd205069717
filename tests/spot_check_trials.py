"""Seeded trials of the spot check, on simulated lists whose truth is known. No signal is made.

A study has two groups of eight sessions, each with one hour before the dose and three after it. Seizures come
about 45 times an hour and last 7 s at the median. Only the drug group's list has the errors of a `Trial`. The
reviewer places each edge with an error of 0.15 s (SD). Of the stretches with no seizure, 5% are rhythmic.
"""

from dataclasses import dataclass, replace

import numpy as np

from ctreview.core.intervals import Intervals
from ctreview.review.model.spot_checks import CONTEXT_S
from ctreview.review.spot_check.drawing import draw_spot_check
from ctreview.review.spot_check.listings import Listing
from ctreview.review.spot_check.shares import results_of
from ctreview.scoring.events import overlaps_any

PERIODS = {"before": Intervals([0], [3600]), "after": Intervals([3600], [4 * 3600])}
DRAWS_A_STUDY = 10


@dataclass(frozen=True)
class Trial:
    clipped: float = 0  # of each seizure's length, half at either end
    false: float = 0  # listed events that are none, for each seizure
    missed: float = 0  # of the seizures; their stretches are rhythmic
    missed_quietly: float = 0  # of the seizures; nothing points to them
    slips: float = (
        0  # of the stretches: the reviewer marks nothing in one with seizures, or 3 s in one without
    )


def simulated_session(random, trial):
    """Return the true seizures, the listed ones, and those that have a rhythm."""
    durations_s = np.minimum(random.lognormal(np.log(7), 0.6, 400), 60)
    offsets_s = np.cumsum(durations_s + 4 + random.exponential(68 / (1 + trial.false), 400))
    events = Intervals(offsets_s - durations_s, offsets_s).before(4 * 3600)
    is_true = random.random(len(events)) < 1 / (1 + trial.false)
    fates = random.random(len(events))
    is_quiet = is_true & (fates < trial.missed_quietly)
    listed = events.where(~(is_true & (fates < trial.missed_quietly + trial.missed)))
    cut_s = listed.durations_s * trial.clipped / 2
    clipped = Intervals(listed.onsets_s + cut_s, listed.offsets_s - cut_s)
    return events.where(is_true), clipped, events.where(is_true & ~is_quiet)


def simulated_study(random, trial):
    """Return each listing's rhythmic stretches, and each session's true seizures."""
    is_rhythmic = {}
    truths = {}
    for group, errors in (("vehicle", Trial()), ("drug", trial)):
        for animal in range(8):
            name = f"{group} {animal}"
            truths[name], listed, rhythmic = simulated_session(random, errors)
            for period, scored in PERIODS.items():
                listing = Listing(listed, scored, name, group, period, period == "before")
                by_chance = random.random(len(listing.stretches)) < 0.05
                is_rhythmic[listing] = overlaps_any(listing.stretches, rhythmic) | by_chance
    return is_rhythmic, truths


def answered(check, truths, random, slips=0, edge_error_s=0.15):
    """Return the check as a reviewer who sees the truth would finish it."""
    stretches = []
    for stretch in check.stretches:
        truth = truths[stretch.session]
        marks_s = [
            tuple((truth[position] + random.normal(0, edge_error_s, 2)).tolist())
            for position in truth.overlapping(stretch.span_s[0] - CONTEXT_S, stretch.span_s[1] + CONTEXT_S)
        ]
        if random.random() < slips:
            marks_s = [] if marks_s else [(stretch.span_s[0] + 10, stretch.span_s[0] + 13)]
        stretches.append(replace(stretch, marks_s=tuple(marks_s), seen_by="simulated"))
    return replace(check, stretches=tuple(stretches))


def run_trials(trial, count, seed=0):
    """Return the true share, its estimate and both limits in the drug group, by trial, period and measure."""
    random = np.random.default_rng(seed)
    rows = []
    for number in range(count):
        if number % DRAWS_A_STUDY == 0:
            is_rhythmic, truths = simulated_study(random, trial)
            true_totals = {
                period: sum(
                    Listing(truths[f"drug {animal}"], scored).amounts.sum(axis=0) for animal in range(8)
                )
                for period, scored in PERIODS.items()
            }
        check = draw_spot_check(is_rhythmic, 240, 1, int(random.integers(2**32)))
        rows.append(
            [
                [
                    (amount.listed / true_total, *amount.share)
                    for amount, true_total in zip(
                        (result.seizures, result.time_s), true_totals[result.cell.period], strict=True
                    )
                ]
                for result in results_of(answered(check, truths, random, trial.slips))
                if result.cell.group == "drug"
            ]
        )
    return np.moveaxis(np.array(rows), -1, 0)
