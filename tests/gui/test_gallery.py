import shutil

import pytest
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QComboBox

import ctreview as ct
from ctreview.gui.sampling.dialog import SampleDialog
from ctreview.scoring.events import overlaps_any
from tests.gui.driver import LEFT
from tests.lab import read_rows, simulated_hours, write_edf, write_list, write_recording
from tests.recordings import compare, gaers


def page(user):
    return user.window.feed.view.page


def statuses(user):
    return [user.audit.verdicts.status(case) for case in range(len(user.audit.cases))]


def tile_centre(user, position):
    return user.window.gallery.tiles.grid.rect(position).center()


@pytest.fixture
def many(launch, tmp_path):
    """Some hundreds of simulated cases, in the gallery."""
    simulation = simulated_hours()
    write_list(tmp_path / "rat.csv", simulation.annotations)
    path = write_edf(tmp_path / "rat.edf", simulation.signal.samples_mv, rate_hz=simulation.signal.rate_hz)
    user = launch().open(path)
    user.press("G")
    return user


def test_a_tile_gives_the_duration_that_accepting_counts(many):
    many.press(*["PgDown"] * 4)
    tiles = page(many).tiles
    assert any(tile.duration_s < tile.span_s[1] - tile.span_s[0] - 0.1 for tile in tiles)
    many.press("A")
    accepted_s = sum(mark.offset_s - mark.onset_s for mark in many.audit.review.marks if mark.reviewed_at)
    assert accepted_s == pytest.approx(sum(tile.duration_s for tile in tiles), abs=1e-3)


def test_mark_by_key_and_click_then_decide_the_rest_as_one_step(user):
    user.click("Gallery")
    user.press("Right", "Space")
    QTest.mouseClick(user.window.gallery.tiles, LEFT, pos=tile_centre(user, 2))
    user.press("A")
    assert statuses(user) == ["accepted", "to do", "to do", *["accepted"] * 4]
    assert [tile.kind for tile in page(user).tiles] == ["extra", "missed"]
    user.press("R")
    assert "Done" in user.notice
    user.press("Ctrl+Z", "Ctrl+Z")
    assert set(statuses(user)) == {"to do"} and len(page(user).tiles) == 7


def test_enter_opens_a_case_for_mending_and_returns_to_the_same_page(user):
    user.press("G", "Space", "Right", "Right", "Right", "Return")
    assert user.canvas.isVisible() and user.target[:2] == (72, 78)
    user.press("O", "Return")
    assert [(tile.is_marked, tile.status) for tile in page(user).tiles[::3]] == [
        (True, ""),
        (False, "edited"),
        (False, ""),
    ]
    user.press("R", "G")
    assert statuses(user)[:4] == ["to do", "rejected", "rejected", "edited"]
    assert user.column(user.window.tables.cases, "How")[:4] == ["", "on a page", "on a page", "singly"]


def test_the_page_follows_the_filter_and_spares_what_it_hides(user):
    user.choose(user.window.tables.filters.kind, "match")
    user.press("G", "A")
    assert statuses(user) == ["accepted", *["to do"] * 5, "accepted"]


def test_keys_for_one_case_do_nothing_on_a_page(user):
    user.press("G", "Del", "I", "S", "O", "[")
    assert not user.audit.review.history.entries


def test_a_blind_page_tells_nothing_of_who_proposed_a_case(user):
    user.press("Ctrl+B", "G")
    assert {(tile.kind, *tile.detected) for tile in page(user).tiles} == {("",)}
    assert not user.window.gallery.standing.text() and not user.window.gallery.buttons["sample"].isVisible()
    user.press("A")
    assert user.audit.review.history.entries[-1].conditions.blind and user.audit.progress == (7, 7)


def test_pages_turn_and_change_size(many):
    first = page(many).tiles
    many.press("PgDown")
    assert page(many).first == len(first) == 24
    many.press("PgUp")
    assert page(many).tiles == first
    many.choose(many.window.gallery.page_size, "48")
    assert page(many).tiles[:24] == first and len(page(many).tiles) == 48


def test_settle_by_a_sample(many):
    many.press("Shift+S")
    dialog = many.dialog(SampleDialog)
    many.choose(dialog.tolerance, "5%")
    offer = dialog.offer
    many.click("Draw the sample", dialog)
    assert page(many).total == offer.size
    while page(many).tiles:
        many.press("A")
    many.click("Accept the other")
    assert many.audit.progress[0] + many.audit.verdicts.needs_look.sum() == len(offer.group)
    assert "by a sample" in many.column(many.window.tables.cases, "How")


def test_a_sample_outlasts_a_filter_that_shows_nothing_and_a_new_threshold(many):
    many.press("Shift+S")
    dialog = many.dialog(SampleDialog)
    many.choose(dialog.tolerance, "5%")
    many.click("Draw the sample", dialog)
    many.choose(many.window.tables.filters.status, "unsure")
    many.type_into(many.window.toolbar.detector_bar.threshold, "0.2")
    view = many.window.feed.view
    assert view.row(view.current_row).onset_s == page(many).tiles[0].span_s[0]


def test_what_was_learned_goes_with_a_named_set_to_the_next_animal(many, tmp_path):
    many.choose(many.window.gallery.filters.order, "likely seizures first")
    many.press("A")
    many.choose(many.window.gallery.filters.kind, "likely not")
    many.press("R")
    assert "Learned from 48 decisions" in many.window.gallery.standing.text()
    model = many.audit.model
    many.menu("save_parameters")
    many.type_into(many.dialog().findChild(QComboBox).lineEdit(), "ours")
    many.open(write_recording(tmp_path, "next"))
    many.choose(many.settings.detector.preset, "ours")
    assert many.audit.model == model


def test_the_real_recording_is_reviewed_in_twenty_presses(launch, real_data, tmp_path):
    for name in ("gaers-s1.edf", "gaers-s1.csv"):
        shutil.copyfile(real_data / "gaers" / name, tmp_path / name)
    known, user, presses = gaers(real_data), launch().open(tmp_path / "gaers-s1.edf"), ["G"]
    user.press("G")
    while tiles := page(user).tiles:
        spans = [ct.Intervals(*zip(tile.span_s)) for tile in tiles]
        clear = [overlaps_any(span, known.seizures)[0] for span in spans]
        is_mostly_seizures = 2 * sum(clear) >= len(clear)
        for position in (n for n, is_clear in enumerate(clear) if is_clear != is_mostly_seizures):
            QTest.mouseClick(user.window.gallery.tiles, LEFT, pos=tile_centre(user, position))
            presses.append("click")
        presses.append("A" if is_mostly_seizures else "R")
        user.press(presses[-1])
    presses += ["Ctrl+E", "Return"]
    user.press("Ctrl+E")
    user.choose_file(tmp_path / "out.csv")
    assert len(presses) <= 20
    outcome = compare(ct.read_intervals(tmp_path / "out.csv"), known)
    assert (outcome.found, outcome.false) == (22, 0)
    assert {row["decided_how"] for row in read_rows(tmp_path / "out.csv")} == {"page"}
