"""A project's spot checks in format 1. The list and the marks are made up."""

import shutil
from pathlib import Path

import ctreview as ct
from ctreview.project.spot_checks import CHECKS_FILE, read_spot_checks
from ctreview.review.spot_check.listings import Listing
from ctreview.review.spot_check.standing import CheckStanding


def test_a_check_opens_with_its_marks_and_still_holds_for_its_list(tmp_path):
    shutil.copy(Path(__file__).with_name("spot-checks-1.json"), tmp_path / CHECKS_FILE)
    events = ct.Intervals([10, 100], [16, 104])
    listing = Listing(events, ct.Intervals([0], [150]), "rat 1", "drug", "after the dose")
    (result,) = CheckStanding(read_spot_checks(tmp_path), [listing]).results
    assert (result.seizures.share.value, result.time_s.share.value) == (2 / 3, 10 / 20)
