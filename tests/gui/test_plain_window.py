"""What a newcomer must be able to read off the window, or do in it, without the manual."""

import numpy as np
import pytest
from PyQt6.QtWidgets import QComboBox, QLabel, QPlainTextEdit

from ctreview.gui.widgets.theme import make_theme
from tests.lab import DETECTED, MARKED, RATE_HZ, bursts, write_edf, write_list, write_recording
from tests.timelines import write_timeline


def test_quiet_time_outside_the_marks_is_drawn_unlike_a_missed_seizure(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=[(30, 36), (50, 54), *DETECTED[2:]]))
    user.press("Ctrl+0")
    theme = user.window.preferences.theme
    assert user.colour_at(user.point(16.6, "Algorithm")) == theme.lane
    assert user.colour_at(user.point(36.6, "Algorithm")) != theme.lane
    assert user.canvas.lane("Algorithm").explain(20).endswith("outside the expert's span")


def test_a_grade_is_given_where_the_ends_do_not_decide_it(user):
    titles = ("Sensitivity", "False an hour", "Edge error")
    assert [user.cell(title, "original") for title in titles] == ["86%", "20.0", "0.05 / 0.00 s"]
    assert user.cell("DFI", "original") == "0.320 fair"


@pytest.mark.parametrize("colour_blind", [False, True])
@pytest.mark.parametrize("dark", [False, True])
def test_false_detections_stand_out_in_every_theme(dark, colour_blind):
    theme = make_theme(dark, colour_blind)
    assert abs(theme.classes["FP"].lightness() - theme.lane.lightness()) > 128


def test_the_largest_spike_fits_the_trace_but_an_artefact_need_not(launch, tmp_path):
    samples = bursts()
    samples[12 * RATE_HZ] = 0.45
    samples[162 * RATE_HZ] = 3
    write_list(tmp_path / "rat.csv", MARKED)
    user = launch().open(write_edf(tmp_path / "rat.edf", samples))
    assert 0.45 < user.window.state.reach_mv < 0.6


def test_one_can_go_to_any_time_as_the_ruler_shows_it(user):
    def go_to(text):
        user.press("Ctrl+G")
        user.type_into(user.dialog().findChild(QComboBox).lineEdit(), text)
        return sum(user.window.state.view_s) / 2

    assert (go_to("00:00:40"), go_to("2024-03-05 23:59:00")) == (40, 60)
    user.press("T")
    assert (go_to("00:00:40"), go_to("23:58:30")) == (160, 30)


def test_calibrate_is_offered_only_where_it_would_change_something(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=MARKED[:1]))

    def offers():
        return [button.text() for button in user.window.notices.buttons]

    assert "mislead" in user.notice and "Calibrat" not in user.notice and offers() == ["Dismiss"]
    user.type_into(user.window.toolbar.detector_bar.threshold, "0.15")
    user.click("Calibrate")
    assert offers() == ["Dismiss"] and not user.window.menus.actions["calibrate"].isEnabled()


def test_without_a_list_nothing_is_called_extra_or_a_mistake(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=None))
    tables = user.window.tables
    assert set(user.column(tables.cases, "Kind")) == {"detected"}
    assert tables.filters.order.currentText() == "clearest first"
    user.choose(tables.filters.kind, "detected")
    assert user.audit.settings.arrangement.kind == "extra"


def test_beside_a_side_panel_notes_and_captions_keep_their_room(user):
    user.press("N")
    user.dialog().findChild(QPlainTextEdit).setPlainText("wet dog shakes")
    user.press("Return")
    user.unfold("Settings")
    table = user.window.tables.cases
    note_px = table.columnWidth(table.model().columnCount() - 1)
    assert note_px >= 100 and not table.horizontalScrollBar().isVisible()
    assert "wet dog shakes" in user.window.case_bar.detail.text()
    captions = [label.text() for label in user.window.case_bar.findChildren(QLabel) if label.isVisible()]
    assert {"Onset", "Offset"} <= set(captions)


def test_clock_time_is_ticked_when_a_timeline_switches_it_on(launch, tmp_path):
    write_recording(tmp_path)
    user = launch().open(write_timeline(tmp_path))
    clock = user.window.menus.actions["clock"]
    assert user.window.state.clock_start and clock.isChecked()
    user.press("T")
    assert not (user.window.state.clock_start or clock.isChecked())


def test_the_toolbar_gives_a_threshold_that_follows_the_noise_as_it_is_drawn(launch, tmp_path):
    samples = bursts(duration_s=2400)
    samples *= np.linspace(1, 4, len(samples))
    user = launch().open(write_edf(tmp_path / "rat.edf", samples))
    field = user.window.toolbar.detector_bar.threshold

    def drawn_mv(time_s):
        user.window.viewport.centre_on(time_s)
        line = user.window.state.thresholds()[0]
        return line.level_mv * line.factors_at(np.array([time_s]))[0]

    early_mv = drawn_mv(300)
    assert field.value() == pytest.approx(early_mv)
    assert 2 * early_mv < drawn_mv(2100) == pytest.approx(field.value())
    user.type_into(field, "0.3")
    assert drawn_mv(2100) == pytest.approx(0.3)


def test_a_recording_with_no_list_gives_its_seizures(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=None))

    def totals():
        user.menu("totals")
        texts = {label.accessibleName(): label.text() for label in user.dialog().findChildren(QLabel)}
        user.click("Close", user.dialog())
        return [texts[name] for name in ("Count, Reviewed", "An hour, Reviewed", "Count, Detected")]

    assert totals() == ["–", "–", "7"]
    assert not user.window.menus.actions["study"].isEnabled()
    user.press(*"AARAAAA")
    assert totals() == ["6", "120.0", "7"]


def test_undo_takes_back_a_change_of_the_scoring_before_the_decisions(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=MARKED[2:]))
    user.press("A")
    user.click("Score it whole")
    user.type_into(user.settings.scoring.tolerance, "3")

    def after(key):
        user.press(key)
        return user.audit.settings.tolerance_s, user.audit.settings.rules.edges, user.audit.progress[0]

    assert [after("Ctrl+Z") for _ in range(3)] == [(0.5, "whole", 1), (0.5, "paper", 1), (0.5, "paper", 0)]
    assert [after("Ctrl+Y") for _ in range(3)] == [(0.5, "paper", 1), (0.5, "whole", 1), (3, "whole", 1)]


def test_the_gallery_says_that_it_counts_only_what_is_left(user):
    user.press("A", "A", "G")
    assert " of 5 still to do. " in user.window.gallery.headline.text()
    assert user.window.status.decided.text().startswith("2 of 7 decided")


def test_a_finished_review_leads_to_its_figures_which_own_up_to_unsure_cases(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=None))
    user.press(*"AAUAAAA")
    user.click("Rate and duration…", user.window.notices)
    texts = {label.accessibleName(): label.text() for label in user.dialog().findChildren(QLabel)}
    assert texts["Count, Reviewed"] == "6"
    assert texts["Mean duration, Reviewed"] == f"{user.audit.outcome.events.total_s / 6:.1f} s"
    assert any("leave out 1 unsure interval" in each.text() for each in user.dialog().findChildren(QLabel))


def test_a_seizures_own_length_is_told_apart_from_the_extent_of_its_case(launch, tmp_path):
    onset_s = DETECTED[0][0] + 1
    user = launch().open(write_recording(tmp_path, marked=[(onset_s, onset_s + 1.5)]))
    user.choose(user.window.tables.filters.kind, "boundary")
    assert "lasts 1.5 s" in user.window.case_bar.detail.text()
    assert float(user.column(user.window.tables.cases, "Extent")[0].split()[0]) > 2.5
