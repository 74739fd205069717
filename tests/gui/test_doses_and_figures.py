"""The dose on the trace, the windows of the results, and the trace as a figure."""

from xml.etree import ElementTree

from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QComboBox

from ctreview.project.settings import read_settings
from tests.gui.test_studies import settle
from tests.lab import write_recording
from tests.study.results.experiments import cells_of


def texts_in(path):
    return [each.text for each in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def texts_on_show(user, folder):
    user.menu("save_svg")
    user.choose_file(folder / "view.svg")
    return texts_in(folder / "view.svg")


def open_dosed(launch, folder, dose="12"):
    (folder / "animals.csv").write_text(f"session,animal,group,dose_s\nrat,A,drug,{dose}\n")
    user = launch().open(write_recording(folder))
    user.window.viewport.frame(10, 16)
    return user


def test_the_dose_is_drawn_on_the_trace_but_not_in_blind_review(launch, tmp_path):
    user = open_dosed(launch, tmp_path)
    assert user.colour_at(user.point(12, level_mv=-0.24)) == user.canvas.state.theme.ink
    texts = texts_on_show(user, tmp_path)
    assert "dose" in texts and not any("drag here" in text for text in texts)
    user.menu("blind")
    user.window.viewport.frame(10, 16)
    assert "dose" not in texts_on_show(user, tmp_path)


def test_a_slip_in_the_design_does_not_disturb_the_review(launch, tmp_path):
    user = open_dosed(launch, tmp_path, dose="soon")
    assert not user.dialogs() and "dose" not in texts_on_show(user, tmp_path)


def test_typed_windows_change_the_results_and_are_kept_with_the_project(launch, qtbot, tmp_path):
    user = open_dosed(launch, tmp_path, dose="60")

    def open_results():
        user.menu("results")
        user.choose_file(tmp_path)
        settle(qtbot, user.window.analyses.results)
        return user.window.analyses.results

    def type_into(name, text):
        field = results.windows.fields[name]
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        settle(qtbot, results)

    results = open_results()
    assert "The window is 0 to 120 s after the dose, the longest" in results.findings.text()
    type_into("window", "0 90")
    assert "is no window of time" in results.pages.message.text()
    type_into("window", "0 90s")
    type_into("handling", "-15 to 20 s")
    assert "0 to 90 s after the dose, as chosen" in results.findings.text()
    assert "2 left out with unscored time" in results.analysis.source
    user.settle()
    assert "Handling" in user.canvas.trace.explain(50)
    assert read_settings(tmp_path).protocol.windows.window.to_s == 90
    assert [field.text() for field in open_results().windows.fields.values()] == [
        "0 to 1.5 min",
        "",
        "-15 to 20 s",
    ]


def test_the_selected_seizure_saves_as_a_figure_with_only_its_name_and_scale_bars(user, tmp_path):
    user.menu("save_figure")
    span, width, _ = user.dialog().findChildren(QComboBox)
    for box in (span, width):
        QTest.keyClick(box, Qt.Key.Key_Down)
    user.click("OK", user.dialog())
    user.choose_file(tmp_path / "figure.svg")
    assert sorted(texts_in(tmp_path / "figure.svg")) == ["0.2 mV", "2 s", "EEG 1"]
    assert ElementTree.parse(tmp_path / "figure.svg").getroot().get("width").startswith("496.06")


def test_the_results_window_pools_types_and_takes_them_as_scored_only_when_asked(launch, qtbot, tmp_path):
    for name, rows in (("rat", "10,16,seizure\n90,105,convulsive"), ("other", "10,16,seizure")):
        write_recording(tmp_path, name)
        (tmp_path / f"{name}.csv").write_text(f"onset_s,offset_s,label\n{rows}\n")
    user = launch()
    user.menu("results")
    user.choose_file(tmp_path)
    results = user.window.analyses.results

    def counts_after(title):
        if title:
            user.click(title, within=results)
        settle(qtbot, results)
        return sorted(cells_of(results.analysis, "totals", "animal", "event_type", "count"))

    assert counts_after(None) == [("other", "seizure", 1), ("rat", "convulsive", 1), ("rat", "seizure", 1)]
    assert ("other", "convulsive", 0) in counts_after("Every type was looked for")
    assert [count for *_, count in counts_after("Count all seizures")] == [1, 2]
