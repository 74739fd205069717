"""A lab's folder in the window: confirming its sessions, mending its design, and coming back to it."""

from PyQt6.QtWidgets import QComboBox

from ctreview.project.project import open_project
from ctreview.project.settings import PROJECT_FILE
from tests.project.studies import (
    DAYS,
    LOG_HEADER,
    box_folder,
    log_rows,
    write_crossover,
    write_log,
    write_run,
)


def open_folder(user, folder):
    user.press("Ctrl+Shift+O")
    user.choose_file(folder)
    return user.window.project.page


def confirm(user):
    user.press("Return")
    user.accept_dialog()


def test_a_folder_is_shown_mended_and_only_then_written(launch, tmp_path):
    write_crossover(tmp_path)
    rows = [f"{row},{'FM'[position // 2 % 2]}" for position, row in enumerate(log_rows())]
    rows[1] = rows[1].replace("EEG2", "EEG7")
    write_log(tmp_path, rows, f"{LOG_HEADER},Sex")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    page = open_folder(user := launch(), tmp_path)
    assert page.problems.count() == 2

    user.click_item(page.problems, "EEG7")
    assert page.design.hasFocus()
    user.type_cell(page.design, page.design.currentRow(), "Channel", "EEG2")
    user.click_item(page.problems, "Sex")
    user.choose(
        next(x for x in user.dialog().findChildren(QComboBox) if x.accessibleName() == "Sex"), "Factor"
    )
    user.accept_dialog()
    assert page.problems.isHidden()
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == set(before)

    user.click("Confirm")
    user.accept_dialog()
    project = open_project(tmp_path)
    assert project.settings.protocol.sought == "rat-absences"
    assert {each.design.group for each in project.sessions} == {"ETX F", "ETX M", "Vehicle F", "Vehicle M"}
    assert len(project.sessions) == 8
    assert all(path.read_bytes() == content for path, content in before.items())
    assert set(user.column(page.sessions, "Progress")) == {"not begun, 0 detected"}


def test_the_protocol_names_its_detector(launch, tmp_path):
    open_folder(user := launch(), write_crossover(tmp_path))
    user.click("Protocol")
    user.choose(user.dialog().sought, "Absence seizures in mice")
    user.dialog().accept()
    user.settle()
    user.click("Protocol")
    assert user.dialog().detector.currentText() == "As now: Rhythm"
    user.dialog().reject()


def test_the_protocol_holds_for_every_session_and_a_bad_one_is_refused(launch, tmp_path):
    open_folder(user := launch(), write_crossover(tmp_path))
    user.click("Protocol")
    dialog = user.dialog()
    user.choose(dialog.sought, "Absence seizures in mice")
    user.type_into(dialog.high_pass, "1")
    assert "both" in dialog.problem.text()
    dialog.windows["window"].setText("0 to 1 min")
    user.type_into(dialog.low_pass, "40")
    assert not (tmp_path / PROJECT_FILE).exists()
    user.press("Return")
    assert open_project(tmp_path).settings.protocol.windows.window.to_s == 60
    user.press("Down", "Return")
    assert user.audit.parameters.conditioning.band_hz == (1, 40)
    assert "looking for" not in user.notice


def test_leaving_out_needs_a_reason_and_new_sessions_join(launch, tmp_path):
    page = open_folder(user := launch(), write_crossover(tmp_path))
    confirm(user)
    user.click("Leave out")
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), " ")
    assert "Give a reason" in user.message()
    user.dialog().accept()
    user.click("Leave out")
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), "<b>Lost its headcap")
    assert user.column(page.sessions, "Trouble")[0].startswith("<b>Lost its headcap")
    assert open_project(tmp_path).sessions[0].left_out == "<b>Lost its headcap"

    write_run(box_folder(tmp_path, 2, "B"), "BoxB", DAYS[1], numbers=range(2, 4))
    write_run(tmp_path / "later", "G21", DAYS[1], channels=("EEG",))
    user.window.project.keeper.look()
    user.settle()
    assert sorted(user.column(page.sessions, "Hours")) == ["0.03"] * 7 + ["0.07"] * 2
    assert "not in the design" in " ".join(user.column(page.sessions, "Trouble"))


def test_a_recent_project_that_was_moved_can_be_located(launch, tmp_path):
    open_folder(user := launch(), write_crossover(tmp_path / "study"))
    user.window.close()
    (tmp_path / "study").rename(tmp_path / "moved")
    again = launch()
    again.click_item(again.window.welcome.recent, "study")
    assert "moved or renamed" in again.message()
    again.click("Locate it", again.dialog())
    again.choose_file(tmp_path / "moved")
    assert again.window.project.keeper.folder == tmp_path / "moved"


def test_a_recent_project_shows_its_progress_and_reopens_where_the_work_stopped(launch, tmp_path):
    open_folder(user := launch(), write_crossover(tmp_path / "study"))
    confirm(user)
    user.press("Down", "Down", "Return")
    title = user.window.windowTitle()
    assert title.startswith("G19 2026-03-02")
    user.press("Ctrl+PgDown")
    user.press("Ctrl+P", "Up", "Return")
    user.window.close()
    again = launch()
    again.click_item(again.window.welcome.recent, "2 of 8 sessions finished")
    assert again.window.windowTitle() == title


def test_a_session_that_ends_before_its_dose_has_trouble_until_its_file_comes(launch, tmp_path):
    write_crossover(tmp_path)
    max(box_folder(tmp_path, 2, "B").iterdir()).unlink()
    page = open_folder(user := launch(), tmp_path)

    def troubled():
        rows = zip(user.column(page.sessions, "Session"), user.column(page.sessions, "Trouble"), strict=True)
        return {name for name, trouble in rows if "ends before its dose" in trouble}

    assert troubled() == {"G19 2026-03-09", "G20 2026-03-09"}
    write_run(box_folder(tmp_path, 2, "B"), "BoxB", DAYS[1], numbers=[1])
    user.window.project.keeper.look()
    user.settle()
    assert troubled() == set()
