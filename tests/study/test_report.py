import base64
import csv
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import ctreview as ct
from ctreview.core.progress import Cancelled, listening
from ctreview.formats.spreadsheets import Sheet
from ctreview.study.exhibits import Analysis, Exhibit, ExhibitTable, Page
from ctreview.study.report import write_report

NAME = '=$\\frac$ <script>alert("x")</script> & 鼠 {{7*7}}'


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def analysis_of(name):
    def draw(figure):
        figure.subplots().plot([0, 1])
        return {}

    table = ExhibitTable(("session", "dfi"), [(name, 0.1 + 0.2), ("other", None)])
    pages = [
        Page("line", "Line", lambda: Exhibit(name, table, draw)),
        Page("list", "List", lambda: Exhibit("", table)),
    ]
    return Analysis(name, name, pages, {"Recording": name}, [name], [name])


def test_names_stay_text_in_the_page_the_figures_and_the_numbers(tmp_path):
    page = Parsed(write_report(analysis_of(NAME), tmp_path))
    assert page.text.count(NAME) == 8
    assert "script" not in dict(page.tags)
    assert NAME in ElementTree.parse(tmp_path / "line.svg").getroot().itertext()
    with (tmp_path / "line.csv").open(encoding="utf-8") as file:
        assert list(csv.reader(file)) == [["session", "dfi"], ["'" + NAME, "0.3"], ["other", ""]]


def test_a_name_that_no_text_file_can_hold_is_mended(tmp_path):
    page = Parsed(write_report(analysis_of("<i>a\x01b\udce9"), tmp_path))
    assert "<i>a\ufffdb\ufffd" in page.text
    assert "i" not in dict(page.tags)
    assert "<i>a\ufffdb\ufffd" in ElementTree.parse(tmp_path / "line.svg").getroot().itertext()


def test_the_page_holds_its_figures_and_names_the_version(tmp_path):
    page = Parsed(write_report(analysis_of("a"), tmp_path / "new" / "folder"))
    (source,) = [attributes["src"] for _, attributes in page.tags if "src" in attributes]
    assert base64.b64decode(source.split(",")[1]) == (tmp_path / "new/folder/line.svg").read_bytes()
    assert f"ctreview {ct.__version__}" in page.text


@pytest.mark.parametrize("name", ["list.csv", "report.html"])
def test_a_users_file_of_the_same_name_is_set_aside(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.warns(ct.InputWarning, match=f"{name} held something else"):
        write_report(analysis_of("a"), tmp_path)
    assert [path.read_text() for path in tmp_path.glob("*.until-*")] == ["mine"]


def test_an_earlier_report_is_replaced_unless_the_new_one_is_cancelled(tmp_path):
    def cancel(activity, fraction):
        if fraction:
            raise Cancelled

    write_report(analysis_of("first"), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with listening(cancel), pytest.raises(Cancelled):
        write_report(analysis_of("second"), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert "second" in write_report(analysis_of("second"), tmp_path).read_text("utf-8")


def test_only_edited_files_are_set_aside_after_the_folder_is_renamed(tmp_path):
    def analysis(name):
        return replace(analysis_of(name), workbook=lambda: [Sheet("A", [], [[name]])])

    write_report(analysis("first"), tmp_path / "old")
    folder = (tmp_path / "old").rename(tmp_path / "new")
    edited = {name: (folder / name).read_bytes() + b" " for name in ("line.svg", "results.xlsx")}
    for name, content in edited.items():
        (folder / name).write_bytes(content)
    with pytest.warns(ct.InputWarning, match="held something else"):
        write_report(analysis("second"), folder)
    assert [path.read_bytes() for path in sorted(folder.glob("*.until-*"))] == list(edited.values())


@pytest.mark.parametrize("step", ["rename", "replace"])
def test_a_file_that_cannot_be_replaced_leaves_the_earlier_report_whole(tmp_path, monkeypatch, step):
    usual = getattr(Path, step)

    def held(source, target):
        if "line.csv" in (source.name, Path(target).name):
            raise PermissionError(13, "in use")
        return usual(source, target)

    write_report(analysis_of("first"), tmp_path)
    (tmp_path / "list.csv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(Path, step, held)
    with pytest.raises(ct.InputError, match=r"line\.csv: cannot be written \(in use"):
        write_report(analysis_of("second"), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_files_that_only_the_earlier_report_had_are_named(tmp_path):
    write_report(analysis := analysis_of("a"), tmp_path)
    with pytest.warns(ct.InputWarning, match=r"no part of this one: line\.csv, line\.svg"):
        write_report(replace(analysis, pages=analysis.pages[1:]), tmp_path)


def test_a_column_shows_the_decimals_that_it_needs():
    table = ExhibitTable(("rho", "auc", "alpha_star"), [(0.0, 0.97453, 0.00007512), (0.75, 1.0, None)])
    assert table.shown_rows == [("0.00", "0.9745", "0.0000751"), ("0.75", "1.0000", "–")]
