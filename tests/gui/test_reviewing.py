import shutil

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QComboBox, QPlainTextEdit, QTextBrowser

import ctreview as ct
from tests.gui.driver import LEFT, SHIFT
from tests.lab import DETECTED, GAERS_UNLABELLED_S, MARKED, read_rows, write_list, write_recording
from tests.spans import intervals


def statuses(user):
    return user.column(user.window.tables.cases, "Status")


def test_the_whole_job(launch, tmp_path):
    user = launch().open(write_recording(tmp_path))
    headline = user.window.case_bar.headline
    assert headline.text() == "1 of 7. The expert marked it, but it was not detected."
    original = user.cell("DFI", "original")

    user.press("R")
    user.choose(user.window.tables.filters.kind, "disagreements")
    user.choose(user.window.tables.filters.order, "by time")
    user.press("A")
    user.drag(user.point(72), user.point(70.5))
    user.press("A")
    user.click("Accept")
    user.click("Unsure")
    user.choose(user.window.tables.filters.kind, "all kinds")
    user.press("Shift+A")
    assert user.notice.startswith("Done.")
    assert user.cell("DFI", "original") == original != user.cell("DFI", "reviewed")

    user.click("Export…", user.window.notices)
    user.choose_file(tmp_path / "out.csv")
    rows = read_rows(tmp_path / "out.csv")
    assert [float(row["onset_s"]) for row in rows] == pytest.approx(
        [10.1, 30, 70.5, 90, 120, 132, 160], abs=0.03
    )
    assert [row["status"] for row in rows][:3] == ["accepted", "added", "edited"]
    assert {row["status"] for row in rows[3:6]} == {"accepted", "unsure"}
    assert rows[2]["original_onset_s"] == "72.0"


def test_the_whole_job_on_a_real_recording(launch, real_data, tmp_path):
    for name in ("gaers-s1.edf", "gaers-s1.csv"):
        shutil.copyfile(real_data / "gaers" / name, tmp_path / name)
    user = launch().open(tmp_path / "gaers-s1.edf")
    scores = user.window.scores
    assert scores.sentence.text().startswith("The detector found 15 of 16 marked seizures, with 15 extra")
    shown = [user.cell(title, "original") for title in ("Sensitivity", "False an hour", "AUC", "DFI")]
    assert shown == ["94%", "20.7", "0.367", "0.695"]
    for _ in range(7):
        is_discharge = any(
            user.target.onset_s - 2 < time_s < user.target.offset_s for time_s in GAERS_UNLABELLED_S
        )
        user.press("A" if is_discharge else "Down")
    assert (user.cell("Seizures found", "original"), user.cell("Seizures found", "reviewed")) == (
        "15 of 16",
        "21 of 22",
    )
    assert scores.remarks.text().startswith("A grade is withheld: in the original list, 13 of the 14 FN")
    assert scores.sentence.text().startswith("The detector found 21 of 22 seizures in Reviewed")
    user.press("Ctrl+E")
    user.choose_file(tmp_path / "out.csv")
    assert [row["status"] for row in read_rows(tmp_path / "out.csv")].count("added") == 6

    user.choose(user.settings.detector.preset, "general")
    assert "mislead" in user.notice
    assert user.cell("DFI", "original").endswith("misleading")
    user.click("Calibrate")
    assert (user.notice, user.cell("Seizures found", "original")) == ("", "15 of 16")


def test_each_case_is_framed_and_undo_goes_back_to_the_edit(user):
    view = user.window.viewport
    user.press("Down", "Down", "R", "Down", "Down")
    assert view.start_s < 120 and view.stop_s > 140
    user.press("Ctrl+Z")
    assert view.start_s < 50 < 54 < view.stop_s < 70
    assert statuses(user)[2] == "to do"
    for key in ("Ctrl+Y", "Ctrl+Z", "Ctrl+Shift+Z"):
        user.press(key)
    assert statuses(user)[2] == "rejected"
    user.press("Up")
    assert user.window.tables.cases.currentIndex().row() == 1


def test_edges_by_key(user):
    user.click_row(user.window.tables.cases, 3)
    user.press("O")
    assert user.target.onset_s == 70
    user.hover(user.point(79))
    user.press("]", "Alt+Right", "Alt+Right", "Alt+Left")
    assert user.target.offset_s == pytest.approx(79.02, abs=0.02)
    user.press("P")
    assert user.target.offset_s == user.audit.findings.detection.seizures[2][1]
    user.hover(user.point(71))
    user.press("[")
    user.hover(user.point(75))
    user.press("S")
    assert len(user.audit.review.marks) == len(MARKED) + 1
    user.press("M")
    assert user.target[:2] == pytest.approx((71, 78), abs=0.03)
    user.press("Del")
    assert statuses(user)[3] == "rejected"


def test_typing_a_time_in_seconds_or_on_the_clock(user):
    onset = user.window.case_bar.fields["onset"]
    user.type_into(onset, "9,5")
    assert (user.target.onset_s, onset.text()) == (9.5, "00:00:09.500")
    user.press("T")
    assert onset.text() == "23:58:09.500"
    user.type_into(onset, "23:58:08")
    assert user.target.onset_s == 8
    user.type_into(onset, "a rush")
    assert "is not a time" in user.window.status.message.text()
    assert (onset.text(), statuses(user)[:2]) == ("23:58:08.000", ["edited", "to do"])


def test_no_key_typed_in_a_field_fires_a_shortcut(user):
    window = user.window
    for field in (
        window.case_bar.fields["offset"],
        user.settings.detector.fields["xi"],
        window.tables.filters.kind,
    ):
        field.setFocus()
        user.press("A", "R", "U", "O", "T", "N", "?", "Del", "Right", "PgDown", "Esc")
        assert window.canvas.hasFocus()
    assert (user.audit.review.history.entries, user.dialogs(), window.preferences["clock"]) == ([], [], False)


def test_drawing_moving_and_cancelling_with_the_mouse(user):
    user.drag(user.point(18), user.point(20), SHIFT)
    assert user.target[:2] == pytest.approx((18, 20), abs=0.03)
    user.drag(user.point(18), user.point(12))
    assert user.target.onset_s == 16.1, "an edge stops at its neighbour"
    edits = len(user.audit.review.history.entries)
    user.drag(user.point(20), user.point(22), before_release=lambda: user.press("Esc"))
    user.click_at(user.point(user.target.offset_s))
    assert len(user.audit.review.history.entries) == edits
    assert user.window.isVisible()
    user.drag(user.point(5, "Reviewed"), user.point(7, "Reviewed"))
    assert user.audit.review.intervals[0] == pytest.approx((5, 7), abs=0.03)


def test_snapping_puts_an_edge_on_a_spike(user):
    user.menu("snap")
    user.drag(user.point(10.1), user.point(12.03))
    signal = user.audit.signal
    assert abs(signal.samples_mv[round(user.target.onset_s * signal.rate_hz)]) > 0.19


def test_an_excluded_span_is_drawn_edited_and_deleted_like_an_interval(user):
    user.press("Ctrl+0")
    user.drag(user.point(25, "Excluded"), user.point(40, "Excluded"))
    assert user.cell("TP / FP", "original") == "6 / 0"
    user.drag(user.point(user.target.offset_s), user.point(60))
    assert user.cell("Seizures found", "original") == "6 of 6"
    user.press("Del")
    assert (user.cell("TP / FP", "original"), len(user.audit.review.excluded)) == ("6 / 1", 0)


def test_notes_and_labels_stay_text(user):
    user.press("N")
    field = user.dialog().findChild(QPlainTextEdit)
    QTest.keyClicks(field, "<b>=1+1")
    QTest.keyClick(field, Qt.Key.Key_Return, SHIFT)
    QTest.keyClicks(field, 'a, "r"')
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.settle()
    user.press("L")
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), "<i>Absence")
    table = user.window.tables.cases
    assert user.column(table, "Note")[0] == '<i>Absence: <b>=1+1 a, "r"'
    note = table.model().index(0, table.model().columnCount() - 1)
    assert "&lt;b&gt;" in note.data(Qt.ItemDataRole.ToolTipRole)
    assert statuses(user)[:2] == ["to do", "to do"]


def test_filter_and_order_hold_through_decisions(user):
    table = user.window.tables.cases
    user.choose(user.window.tables.filters.kind, "disagreements")
    user.choose(user.window.tables.filters.status, "to do")
    header = table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 3)).center())
    kinds = user.column(table, "Kind")
    assert kinds == ["merge", "split", "boundary", "extra", "missed"]
    user.press("A", "A", "Shift+A")
    assert (user.column(table, "Kind"), table.currentIndex().row()) == (kinds, 2)
    assert user.audit.progress == (2, 7)
    user.choose(user.window.tables.filters.status, "unsure")
    assert user.window.case_bar.headline.text() == "No case passes the filter."
    user.press("A", "Down", "Del")
    assert user.audit.progress == (2, 7)


def test_quitting_in_mid_review_and_resuming(user, launch, tmp_path):
    user.type_into(user.settings.detector.fields["tau_ns"], "4")
    user.press("A", "A", "Down")
    user.window.close()
    again = launch()
    assert again.window.welcome.recent.item(0).text().startswith("rat.edf")
    again.click_row(again.window.welcome.recent, 0)
    assert (statuses(again)[:3], again.audit.selection.current) == (["accepted", "added", "to do"], 3)
    assert again.audit.parameters.tau_ns == 4
    again.press("Ctrl+Z")
    assert again.audit.review.intervals == intervals(*MARKED)


def test_building_a_list_without_annotations(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=None))
    scores = user.window.scores
    assert scores.sentence.text().startswith("The detector found 7 possible seizures")
    assert "Detected: 140 an hour" in scores.remarks.text()
    assert scores.sweep.isVisible() and not scores.main.isVisible()
    user.press("A", "A", "R")
    assert "Accepted: 40 an hour" in scores.remarks.text()
    user.press("A", "A", "A", "A")
    assert scores.plot.isVisible() and user.cell("Seizures found", "reviewed") == "6 of 6"


def test_the_spike_wave_procedure_seeds_a_list(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=None))
    user.choose(user.window.toolbar.detector_bar.method, "Spike-wave")
    user.type_into(user.settings.detector.fields["sd"], "3")
    assert not user.settings.detector.fields["alpha"].isVisible()
    user.menu("start_from_detections")
    assert user.audit.review.intervals == ct.detect(user.audit.signal, ct.SpikeWaveParameters(sd=3)).seizures
    user.press("A")  # a draft alone scores no time
    assert user.cell("Seizures found", "reviewed") == "7 of 7"
    assert user.cell("Best α*", "reviewed").endswith("SD")


def test_blind_review_shows_no_source_and_no_score(user, launch, tmp_path):
    window = user.window
    user.press("Ctrl+B")
    assert [lane.name for lane in window.state.lanes] == ["Reviewed", "Excluded"]
    assert not window.scores.plot.isVisible() and not window.state.thresholds()
    count = window.tables.cases.model().columnCount()
    shown = [n for n in range(count) if not window.tables.cases.isColumnHidden(n)]
    assert shown == [0, 2, count - 2, count - 1]
    for row in range(7):
        assert window.case_bar.headline.text() == f"{row + 1} of 7. Is this a seizure?"
        assert not window.menus.actions["take_onset"].isEnabled()
        user.press("A")
    assert set(statuses(user)) == {"seizure"}
    window.close()
    again = launch().open(tmp_path / "rat.edf")
    assert again.audit.blind
    again.click("End blind review")
    assert "added" in statuses(again)
    assert again.window.scores.plot.isVisible()


def test_raters_are_lanes_and_are_compared(user, tmp_path):
    user.menu("add_rater")
    user.choose_file(write_list(tmp_path / "second.csv", MARKED[2:]))
    with ct.open_review(tmp_path / "r.ctreview", user.audit.signal, intervals(*MARKED), "third") as other:
        other.reject(50, 54)
    user.window.tables.setCurrentWidget(user.window.tables.raters)
    user.click("Add a rater")
    user.choose_file(other.path)
    assert [lane.name for lane in user.window.state.lanes][:3] == ["Expert", "second", "third"]
    assert user.column(user.window.tables.raters.table, "Event F1") == ["0.833", "0.923", "0.909"]
    user.press("D")
    assert user.target.onset_s == 50
    user.click("Start from the majority")
    assert user.audit.review.intervals == intervals(MARKED[0], *MARKED[2:])


def test_the_history_lists_edits_newest_first(user):
    user.menu("reviewer")
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), "CD")
    user.press("A", "Ctrl+Z")
    assert user.column(user.window.tables.history, "What") == ["undo accept", "accept"]
    assert user.column(user.window.tables.history, "Who") == ["CD", "CD"]


def test_help_lists_every_key(user):
    user.press("?")
    text = user.dialog().findChild(QTextBrowser).toPlainText()
    keyed = [action for action in user.window.menus.actions.values() if action.shortcuts()]
    titles = [action.text().replace("&", "").rstrip("…") for action in keyed if action.isVisible()]
    assert [title for title in titles if title not in text] == []
    keys = [key.toString() for action in keyed for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_the_selection_comes_back_when_other_parameters_have_swallowed_its_case(user):
    user.click_row(user.window.tables.cases, 3)
    user.type_into(user.settings.detector.fields["tau_ns"], "100")
    user.press("R")
    assert "This decides 7 intervals at once" in user.message()
    user.click("Cancel", user.dialog())
    user.type_into(user.settings.detector.fields["tau_ns"], "3")
    assert (user.target.onset_s, user.audit.progress) == (72, (0, 7))


def test_undo_says_what_it_did_and_shows_the_place_though_no_case_is_left(user):
    user.drag(user.point(18), user.point(20), SHIFT)
    user.click_row(user.window.tables.cases, 7)
    user.press("Ctrl+Z")
    assert user.window.status.message.text() == "Undid “add” at 00:00:18.0."
    assert user.window.viewport.start_s < 18


def test_merging_reaches_only_what_is_in_view_and_keeps_labels(user):
    user.click_row(user.window.tables.cases, 2)
    user.press("M")
    assert "out of view" in user.window.status.message.text()
    user.audit.review.set_label(3, "atypical")
    user.press("Ctrl+0", "M")
    assert (user.target[:2], user.target.mark.label) == ((50, 78), "atypical")


def test_a_seizure_that_the_papers_rule_overlooks_is_pointed_out(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=[*DETECTED, (172, 176)]))
    assert user.cell("DFI", "original") == "0.000"
    assert "No FN counts the 1 seizure missed" in user.window.scores.remarks.text()
    user.click("Score it whole")
    assert (user.cell("TN / FN", "original"), user.window.scores.remarks.text()) == ("7 / 1", "")
    assert user.cell("DFI", "original") == "0.125 very good"


def test_a_case_out_of_sight_is_shown_before_it_can_be_decided(launch, tmp_path):
    user = launch().open(write_recording(tmp_path))
    onset_s, viewport = user.target[0], user.window.viewport
    viewport.show((onset_s + 60) % 160, 10)
    user.press("R")
    assert user.audit.progress[0] == 0 and viewport.start_s < onset_s < viewport.stop_s
    user.press("R")
    assert user.audit.progress[0] == 1
