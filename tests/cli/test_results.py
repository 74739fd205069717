import openpyxl
import pandas as pd
import pytest

from ctreview.project.demo_trial import SHARE_LEFT, TrialSession
from tests.lab import write_recording
from tests.study.cohorts import IN_A_THREAD

FORMULA = "=1+1 <b>é"


@pytest.fixture(autouse=True)
def without_processes(monkeypatch):
    monkeypatch.setattr("ctreview.study.cohort.executors.this_machine", lambda _: IN_A_THREAD)


def test_the_simulated_drugs_effect_is_recovered(command, tmp_path):
    printed = command("results --demo -o out")
    assert "Simulated crossover: 6 animals" in printed.out
    (caution,) = printed.err.splitlines()
    assert "lower in drug than in vehicle" in caution
    totals = pd.read_csv(tmp_path / "out/totals.csv").groupby("group").percent_of_baseline.mean()
    assert totals.to_dict() == pytest.approx({"vehicle": 100, "drug": 40}, abs=8)
    effect = pd.read_csv(tmp_path / "out/differences.csv").set_index("measure")
    assert effect.loc["percent_of_baseline", "low_95"] < 100 * (SHARE_LEFT["drug"] - 1)
    assert 100 * (SHARE_LEFT["drug"] - 1) < effect.loc["percent_of_baseline", "high_95"] < -40
    assert effect.loc["mean_duration_s", "low_95"] < 0 < effect.loc["mean_duration_s", "high_95"]
    assert set(effect.paired) == {"yes"}

    bins, seizures = (pd.read_csv(tmp_path / f"out/{name}.csv") for name in ("bins", "seizures"))
    assert " ".join(seizures).startswith(
        "session animal group onset_s offset_s duration_s peak_hz amplitude_mv"
    )
    assert " ".join(bins).startswith(
        "session animal group bin_start_s bin_end_s scored_s count total_s mean_duration_s per_hour "
        "percent_of_baseline"
    )
    assert (bins["count"].sum(), bins.total_s.sum()) == pytest.approx(
        (len(seizures), seizures.duration_s.sum())
    )
    truth = TrialSession(rat=2, day=1).simulate().seizures
    listed = seizures.query("animal == 'Rat 2' and group == 'drug'").duration_s
    assert (len(listed), listed.sum()) == pytest.approx((len(truth), truth.total_s), rel=0.05)
    rows = list(openpyxl.load_workbook(tmp_path / "out/results.xlsx")["count"].values)
    assert (rows[0][1], rows[0][7], rows[1][8]) == ("vehicle", "drug", "Rat 2")
    assert [row[8] for row in rows[2:]] == bins.query("animal == 'Rat 2' and group == 'drug'")[
        "count"
    ].tolist()
    figures = list((tmp_path / "out").glob("*.svg"))
    assert len(figures) == 9 and all(
        "It rests on merely detected" in each.read_text("utf-8") for each in figures
    )


def test_names_stay_text_and_no_file_of_the_users_is_lost(command, tmp_path, monkeypatch):
    monkeypatch.setattr("ctreview.study.report.to_svg", lambda *_: b"<svg/>")
    write_recording(tmp_path, "a")
    (tmp_path / "animals.csv").write_text(f"session,animal,group\na,{FORMULA},007\n", "utf-8")
    (tmp_path / "results.xlsx").write_text("mine")
    assert "results.xlsx held something else" in command("results . -o . --bin 1min").err
    assert (tmp_path / "bins.csv").read_bytes().startswith(b"\xef\xbb\xbfsession")
    assert f"a,'{FORMULA},007,0,60" in (tmp_path / "bins.csv").read_text("utf-8")
    assert "<b>" not in (tmp_path / "report.html").read_text("utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx")["count"]
    assert [(sheet[cell].value, sheet[cell].data_type) for cell in ("B1", "B2")] == [
        ("007", "s"),
        (FORMULA, "s"),
    ]

    again = command("results . -o . --bin 1min")
    assert again.err == "" and "1 animal" in again.out
    assert [path.read_text() for path in tmp_path.glob("*.until-*")] == ["mine"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--bin 20", "with its unit"),
        ("--preset P1", "--against detected"),
        ("--animals missing.csv", "cannot be read"),
        ("--animals twice.csv", "the same group"),
        ("", "no review and no annotations"),
    ],
)
def test_bad_input_gets_a_message(command, tmp_path, flags, message):
    for name in "ab":
        write_recording(tmp_path, name, marked=None)
    (tmp_path / "twice.csv").write_text("session,animal,group\na,A,Drug\nb,B,drug\n")
    assert message in command(f"results . -o out {flags}", status=2).err


def test_the_report_does_not_name_a_method_that_was_not_used(command, tmp_path):
    write_recording(tmp_path)
    command("results . -o out --workers 1")
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert "How this was made" in report
    assert "Flynn" not in report
