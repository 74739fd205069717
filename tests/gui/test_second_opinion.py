import pytest

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.gui.viewer.strength_band import StrengthBand
from tests.lab import read_rows, write_edf, write_list


@pytest.fixture
def recording(tmp_path):
    """Its second seizure is too faint for the paper's detector, and is not in the list."""
    simulation = simulate(3, 400, rate_hz=200, easy=True)
    samples, seizures = simulation.signal.samples_mv.copy(), list(simulation.seizures)
    onset_s, offset_s = seizures.pop(1)
    samples[round(onset_s * 200) - 400 : round(offset_s * 200) + 400] *= 0.3
    write_list(tmp_path / "rat.csv", seizures)
    return write_edf(tmp_path / "rat.edf", samples)


def finish_without_the_second_opinion(path):
    signal, expert = ct.read_signal(path), ct.read_intervals(path.with_suffix(".csv"))
    with ct.open_review(f"{path}.ctreview", signal, expert) as review:
        for span_s in (*expert, *ct.detect(signal, ct.Parameters.calibrated(signal)).seizures):
            review.accept(*span_s)


def test_an_overlooked_case_changes_no_score_until_it_is_accepted(launch, recording, tmp_path):
    user = launch().open(recording)
    found = user.cell("Seizures found", "original")
    assert user.cell("Seizures found", "reviewed") == found
    user.menu("show_suggestions")
    assert "Not marked or detected" in user.window.case_bar.headline.text()
    user.press("A")
    assert user.cell("Seizures found", "original") == found != user.cell("Seizures found", "reviewed")
    user.audit.review.export_csv(tmp_path / "out.csv")
    assert [row["source"] for row in read_rows(tmp_path / "out.csv")].count("rhythm") == 1


def test_overlooked_cases_leave_a_review_unfinished_and_can_be_dismissed_at_once(launch, recording):
    finish_without_the_second_opinion(recording)
    user = launch().open(recording)
    before = user.audit.review.intervals
    assert user.notice.startswith("Not finished: there is 1 overlooked case")
    user.click("Dismiss them all")
    assert user.notice.startswith("Done") and user.audit.review.intervals == before
    assert "dismissed" in user.column(user.window.tables.cases, "How")


def test_the_strength_can_be_shown_but_not_in_blind_review(launch, recording):
    user = launch().open(recording)
    user.menu("strength")
    assert any(isinstance(item, StrengthBand) for item in user.canvas.scene().items())
    user.canvas.grab()
    user.press("Ctrl+B")
    assert not any(isinstance(item, StrengthBand) for item in user.canvas.scene().items())
