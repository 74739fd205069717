"""A drug that only shrinks and slows discharges must seem to change neither their number nor length."""

import pytest

from tests.yes_or_no import DRUGS, review_simulation


@pytest.mark.parametrize("preset", ["auto", "rat"])
@pytest.mark.parametrize("drug", DRUGS, ids=lambda drug: f"size {drug.size}")
def test_yes_or_no_gives_count_time_and_duration_within_a_twentieth(tmp_path, drug, preset):
    session = review_simulation(tmp_path, 1, drug, preset)
    for kept, true in zip(session.kept, session.true, strict=True):
        assert kept.shares_of(true) == pytest.approx((1, 1, 1), abs=0.05)
