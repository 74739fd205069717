"""A project that is blind to treatment: no text of any widget or action gives a session away."""

import json
import re
from dataclasses import replace

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QFileDialog, QTabBar, QWidget

from ctreview.detection.parameter_set import default_set
from ctreview.gui.gallery.tile import caption_of
from ctreview.gui.viewer import bands, trace
from ctreview.project.project import open_project, save_project
from ctreview.project.scoring_methods import blinding_sentences
from ctreview.review.storage.stored import read_review
from tests.gui.test_project import open_folder
from tests.lab import RATE_HZ, bursts
from tests.project.studies import BOXES, DAYS, box_folder, log_rows, write_log, write_run

SECRETS = re.compile(
    r"G1[789]|G20|ETX|Vehicle|Box[AB]|EEG[12]|day[12]|injection|2026-03|03/2026|\d Mar\b|"
    r"09:0\d|\.edf|\.timeline"
)
_PROPERTIES = (
    *("text", "plainText", "title", "windowTitle", "placeholderText", "currentText", "informativeText"),
    *("toolTip", "statusTip", "whatsThis", "accessibleName", "accessibleDescription", "iconText"),
)


def all_text():
    """Return every text of each widget on show, with its rows and tooltips, and of every action."""
    texts = []
    for window in QApplication.topLevelWidgets():
        shown = [each for each in (window, *window.findChildren(QWidget)) if each.isVisible()]
        for each in (*shown, *window.findChildren(QAction)):
            texts += [each.property(name) for name in _PROPERTIES]
            if isinstance(each, QTabBar):
                texts += [each.tabText(n) for n in range(each.count()) if each.isTabVisible(n)]
            model = each.model() if isinstance(each, QAbstractItemView | QComboBox) else None
            for row in range(model.rowCount() if model else 0):
                cells = (model.index(row, column) for column in range(20))
                roles = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)
                texts += [cell.data(role) for cell in cells if cell.isValid() for role in roles]
    return "\n".join(text for text in texts if isinstance(text, str))


def leaks():
    return [line for line in all_text().splitlines() if SECRETS.search(line)]


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "study"
    samples = bursts([(10, 16), (30, 36)], 60)
    for day, start in enumerate(DAYS, 1):
        for box in BOXES:
            write_run(box_folder(folder, day, box), f"Box{box}", start, samples=samples, rate_hz=RATE_HZ)
    write_log(folder, log_rows())
    project = open_project(folder)
    protocol = replace(project.settings.protocol, sought="rat-absences", detector=default_set())
    return save_project(project, replace(project.settings, protocol=protocol))


def blind(project):
    return save_project(
        project, replace(project.settings, blinding=project.settings.blinding.switched_on("PI"))
    )


def test_nothing_gives_a_session_away_until_a_logged_unblinding(launch, study, monkeypatch):
    user = launch()
    user.window.preferences.add_recent(study.sessions[0].path)
    page = open_folder(user, study.folder)
    assert leaks()
    user.click("Blind to treatment")
    assert "no lock" in user.message()
    assert "The number of cases can break the blind" in user.message()
    assert "before whoever will score it looks at this page" in user.message()
    user.click("Blind it", user.dialog())
    codes = user.column(page.sessions, "Session")
    assert codes == sorted(set(codes)) and len(codes) == 8
    assert set(user.column(page.sessions, "Progress")) == {"not begun"}
    assert leaks() == []
    user.click("Spot check")
    assert user.dialog().windowTitle() == "Spot check", user.message()
    user.accept_dialog()
    assert type(user.dialog()).__name__ == "SpotCheckDialog" and leaks() == []
    user.dialog().reject()
    user.settle()

    user.press("G")
    assert {tile.source.name for tile in user.window.feed.page.tiles} <= set(codes)
    assert {tile.source.start for tile in user.window.feed.page.tiles} == {None}
    for tile in user.window.feed.page.tiles:
        assert caption_of(tile, by_clock=True) == f"{tile.source.name}  {tile.duration_s:.1f} s"
    assert user.window.menus.actions["sample"].isEnabled()
    assert leaks() == []
    user.press("Ctrl+P", "Return")
    assert user.window.windowTitle().startswith(codes[0])
    assert not user.window.overview.isVisible()
    drawn = []
    for module in (trace, bands):
        monkeypatch.setattr(module, "write", lambda painter, area, text, *looks: drawn.append(text))
    user.canvas.grab()
    assert drawn and not SECRETS.search(" ".join(drawn))
    user.press("Ctrl+B", "A")
    assert user.audit.blind

    leaving = {
        "quit",
        "project",
        "review_project",
        "next_recording",
        "demo",
        "trial",
        "own_review",
        "spot_check",
    }
    for name, action in user.window.menus.actions.items():
        if action.isEnabled() and name not in leaving and not name.startswith("review_type"):
            action.trigger()
            user.settle()
            dialogs = user.dialogs()
            assert not SECRETS.search(user.window.status.message.text() + user.notice)
            if dialogs and not any(isinstance(each, QFileDialog) for each in dialogs):
                assert (name, leaks()) == (name, [])
            for dialog in dialogs:
                dialog.reject()
    user.settle()
    assert user.audit.blind and leaks() == []
    user.press("Ctrl+P")
    assert page.isVisible() and leaks() == []

    user.click("Unblind")
    user.answer(" ")
    assert "Give a reason" in user.message()
    user.click("Close", user.dialog())
    assert leaks() == []
    user.click("Unblind")
    user.answer("scoring is done")
    assert "ETX" in user.column(page.sessions, "Group")
    assert [step.reason for step in open_project(study.folder).settings.blinding.log] == [
        "",
        "scoring is done",
    ]


def test_a_session_that_is_opened_directly_is_blind_with_its_warnings_and_errors(launch, study):
    project = blind(study)
    session = project.sessions[0]
    user = launch().open(session.path)
    assert user.window.windowTitle() == f"{project.code_of(session)} – ctreview"
    user.press("A")
    review = user.audit.review.path
    user.window.close()

    first, second = (session.path.with_name(name) for name in session.files)
    second.write_bytes(second.read_bytes()[:-9000])
    user = launch()
    assert leaks() == [] and user.window.preferences.recent == [project.folder]
    user.open(review)
    assert "[hidden]" in user.notice
    assert not SECRETS.search(" ".join(notice.text for notice in user.window.notices.posted))
    assert not SECRETS.search(user.window.tables.messages.toPlainText())
    assert leaks() == []
    first.write_bytes(b"damaged")
    user.open(first)
    assert "could not be opened" in user.message() and leaks() == []
    user.click("Close", user.dialog())
    assert blinding_sentences(project, [read_review(review)])[0].startswith("All decisions were made blind")


def test_a_finished_blind_gallery_leads_to_the_page_and_offers_no_results(launch, study):
    user = launch()
    page = open_folder(user, blind(study).folder)
    user.press("G")
    while user.window.feed.page.tiles:
        user.press("A")
    assert user.notice.startswith("Done.") and "Results are withheld" in user.notice
    assert "Results (Ctrl+R)" not in all_text()
    user.click("Project page")
    assert page.isVisible()


def test_the_commands_keep_a_blind_project_blind(study, command):
    printed = command("project study --blind --reviewer PI --json --workers 1")
    assert len(json.loads(printed.out)["sessions"]) == 8
    assert not SECRETS.search(printed.out + printed.err)
    for name in ("results", "cohort"):
        refused = command(f"{name} study -o {name}", status=2)
        assert "blind to treatment" in refused.err
    printed = command("project study --unblind done --reviewer PI --workers 1")
    assert "ETX" in printed.out
    (sentence,) = blinding_sentences(open_project(study.folder), [])
    assert sentence.startswith("PI unblinded the project") and "“done”" in sentence
