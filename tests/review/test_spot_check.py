"""Drawing a spot check, marking its stretches, and its intervals."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import beta

import ctreview as ct
from ctreview.core.errors import SaveError
from ctreview.review.model.spot_checks import StretchKind
from ctreview.review.spot_check.drawing import draw_spot_check
from ctreview.review.spot_check.listings import Listing, why_stale
from ctreview.review.spot_check.marking import Marking
from ctreview.review.spot_check.shares import results_of
from ctreview.scoring.corrections import StratumErrors, correction_from
from tests.spot_check_trials import Trial, answered, run_trials, simulated_study

LISTED = ct.Intervals([10, 100, 200], [16, 104, 215])


def short_check(events=LISTED, count=240):
    listing = Listing.of_whole(events, ct.Intervals([240], [270]), 360)
    return draw_spot_check({listing: np.zeros(len(listing.stretches), dtype=bool)}, count, 1, seed=0)


@pytest.mark.parametrize("found", [0, 1, 7])
def test_for_errors_of_nought_or_one_the_interval_is_clopper_and_pearsons(found):
    errors = (np.arange(40) < found).astype(float)
    estimate = correction_from([StratumErrors(10**6, errors, 0, 1)], np.random.default_rng(0)).estimate
    exact = [
        found / 40,
        beta.ppf(0.025, found, 41 - found) if found else 0,
        beta.ppf(0.975, found + 1, 40 - found),
    ]
    assert np.divide(estimate, 10**6) == pytest.approx(exact, rel=0.05, abs=0.001)


def test_each_group_and_period_gets_its_share_and_likely_errors_are_drawn_more_often():
    is_rhythmic, _ = simulated_study(np.random.default_rng(0), Trial())
    check = draw_spot_check(is_rhythmic, 240, 1, seed=0)
    assert len({(each.session, each.span_s) for each in check.stretches}) == 240
    assert Counter(each.cell for each in check.stretches) == {0: 40, 1: 80, 2: 40, 3: 80}
    drawn = Counter(each.kind for each in check.stretches if each.cell == 1)
    chances = {kind: drawn[kind] / size for kind, size in check.cells[1].sizes.items()}
    assert chances[StretchKind.QUIET] < chances[StretchKind.LISTED] < chances[StretchKind.RHYTHMIC]
    assert len({each.cell for each in check.stretches[:12]}) > 2
    with pytest.raises(ct.InputError, match="at least 24 stretches"):
        draw_spot_check(is_rhythmic, 12, 1, seed=0)


def test_the_interval_covers_rare_errors():
    truth, _, low, high = run_trials(Trial(false=0.01, missed_quietly=0.01), 30)
    assert ((low <= truth) & (truth <= high)).mean() >= 0.93


def test_a_third_of_the_time_lost_to_clipped_edges_is_noticed_and_measured():
    truth, value, _, high = run_trials(Trial(clipped=1 / 3), 20)[:, :, 1, 1]
    assert (high < 1).mean() >= 0.9
    assert value.mean() == pytest.approx(truth.mean(), abs=0.03)


def test_a_recording_that_is_seen_whole_gives_the_exact_shares():
    check = short_check()
    assert sum(stop_s - start_s for start_s, stop_s in (each.span_s for each in check.stretches)) == 330
    truth = ct.Intervals([8, 55, 100, 200, 250], [18, 65, 110, 220, 260])  # the last is in excluded time
    (result,) = results_of(answered(check, {"": truth}, np.random.default_rng(0), edge_error_s=0))
    assert result.seizures.share == pytest.approx([3 / 4] * 3)
    assert result.time_s.share == pytest.approx([25 / 50] * 3)


def errors_in_count(listed, true):
    """Mark the true seizure in every stretch that shows it. Return the errors by their stretch's start."""
    marking = Marking(short_check(ct.Intervals([listed[0]], [listed[1]])), "AB", lambda _: None)
    while not marking.check.is_done:
        for row in range(marking.row_count):
            start_s = marking.check.stretches[marking.first + row].span_s[0]
            marking.mark(row, true[0] - start_s, true[1] - start_s)
        marking.finish_page()
    errors = {each.span_s[0]: each.marked.seizures - each.listed.seizures for each in marking.check.stretches}
    return {start_s: error for start_s, error in errors.items() if error}


@pytest.mark.parametrize(
    ("listed", "true", "errors"),
    [
        ((60.24, 66), (59.9, 66), {}),
        ((59.9, 66), (60.24, 66), {}),
        ((60.24, 66), (55, 66), {30: 1, 60: -1}),  # the later stretch does not show where it begins
        ((60.24, 66), (59.5, 60.1), {30: 1, 60: -1}),  # another event
    ],
)
def test_onsets_on_either_side_of_a_boundary_count_in_one_stretch(listed, true, errors):
    assert errors_in_count(listed, true) == errors


def test_a_seizure_near_a_boundary_counts_exactly_once_wherever_the_list_has_it():
    for listed_s, true_s in np.random.default_rng(0).uniform(57, 63, (60, 2)):
        assert sum(errors_in_count((listed_s, listed_s + 2), (true_s, true_s + 2)).values()) == 0


def test_an_empty_list_with_nothing_marked_still_allows_for_missed_seizures():
    check = answered(short_check(ct.Intervals(), 6), {"": ct.Intervals()}, np.random.default_rng(0))
    (result,) = results_of(check)
    assert result.seizures.true.value == 0 and result.seizures.true.high > 1


def test_any_change_to_what_was_checked_makes_it_stale():
    listing = Listing(LISTED, ct.Intervals([0], [360]), "rat 1", "drug", "after")
    check = draw_spot_check({listing: np.zeros(12, dtype=bool)}, 6, 1, seed=0)
    assert why_stale(check, [replace(listing)]) == ""
    moved = ct.Intervals(LISTED.onsets_s + 0.001, LISTED.offsets_s)
    for change in ({"events": moved}, {"scored": ct.Intervals([0], [400])}, {"group": "vehicle"}):
        assert "changed in 1 session" in why_stale(check, [replace(listing, **change)])
    assert why_stale(check, [listing, replace(listing, session="rat 2")]) == "1 session joined"


def test_marks_merge_move_and_undo_and_a_finished_check_is_fixed():
    saved = []
    marking = Marking(short_check(), "AB", saved.append)
    marking.mark(0, 9, 4)
    marking.mark(0, 8, 12)
    marking.mark(0, -9, 1)
    assert marking.marks_s(0) == [(-1.5, 1), (4, 12)]
    assert saved[-1].stretches[0].marked == (1, 9)  # one began before the stretch
    marking.mark(0, 4, 6, instead_of=(4, 12))
    marking.unmark(0, 0)
    assert marking.marks_s(0) == [(4, 6)]
    marking.finish_page()
    assert Marking(saved[-1], "AB", saved.append).first == 6
    marking.undo()
    assert (marking.first, saved[-1].seen_count) == (0, 0)
    marking.finish_page()
    marking.finish_page()
    assert saved[-1].is_done and saved[-1].reviewers == ["AB"]
    for change in (marking.undo, lambda: marking.mark(0, 1, 2)):
        with pytest.raises(ct.InputError, match="stay as they are"):
            change()


def test_an_answer_that_cannot_be_saved_is_not_shown():
    def refuse(_):
        raise SaveError("The disk is full.")

    marking = Marking(short_check(), "AB", refuse)
    with pytest.raises(SaveError):
        marking.mark(0, 4, 9)
    assert marking.marks_s(0) == []
