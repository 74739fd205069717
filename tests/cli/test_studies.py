import csv
import io
import subprocess
import sys

import pytest

import ctreview as ct
from ctreview.cli.main import main
from ctreview.formats.annotations import read_intervals
from ctreview.formats.recordings import read_signal
from ctreview.gui.display import is_wine
from ctreview.review.review import open_review
from ctreview.study.parameter_sets import set_named
from tests.study.cohorts import write_cohort, write_recording
from tests.vectors.load import FOLDER


def run(*arguments):
    return main([str(each) for each in arguments])


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_study_writes_every_figure_with_its_numbers(tmp_path, capsys):
    recording, output = write_recording(tmp_path, "simulated", 1, 300), tmp_path / "out"
    annotations = (tmp_path / "simulated.csv").rename(tmp_path / "list.csv")
    assert (
        run(
            "study", recording, "--annotations", annotations, "-o", output, "--rho", 0.5, "--save-set", "best"
        )
        == 0
    )
    assert "Optimal set: P" in capsys.readouterr().out
    figures = {path.stem for path in output.glob("*.svg")}
    assert len(figures) == 11
    assert {path.stem for path in output.glob("*.csv")} == {*figures, "settings", "warning-signs-auc"}
    for name in figures:
        assert "against the original annotations" in (output / f"{name}.svg").read_text("utf-8")
    signal = read_signal(recording)
    curve = ct.roc(
        signal, read_intervals(annotations), ct.Parameters.calibrated(signal), rho_s=0.5, rho_ns=0.5
    )
    rows = rows_of(output / "settings.csv")
    assert (rows[12]["setting"], float(rows[12]["auc"])) == ("P3", pytest.approx(curve.auc))
    (optimal,) = [row for row in rows if row["note"].startswith("Optimal")]
    assert set_named("best").for_signal(signal).alpha == pytest.approx(float(optimal["best_alpha_mv"]))


def test_study_against_the_review_says_so(tmp_path, capsys):
    recording = write_recording(tmp_path, "simulated", 1, 300)
    expert = read_intervals(tmp_path / "simulated.csv")
    with open_review(tmp_path / "simulated.edf.ctreview", read_signal(recording), expert) as review:
        review.reject(*expert[0])
    assert (
        run("study", recording, "--against", "reviewed", "--method", "spike-wave", "-o", tmp_path / "out")
        == 0
    )
    assert f"against the reviewed annotations, {len(expert) - 1} seizures" in capsys.readouterr().out


def test_cohort_gives_the_papers_table_and_a_set_for_recordings_without_annotations(tmp_path, capsys):
    folder, output = write_cohort(tmp_path / "simulated"), tmp_path / "out"
    new = write_recording(folder, "N1A", 7, 300, gain=3, annotated=False)
    assert run("cohort", folder, "-o", output, "--tau-ns", 4, "--save-set", "our rats") == 0
    assert "N1A.edf was not studied" in capsys.readouterr().err
    rows, published = rows_of(output / "cohort.csv"), list(rows_of(FOLDER / "published-results.csv")[0])
    assert list(rows[0])[: len(published)] == published
    assert [(row["session"], row["rho"]) for row in rows[:3]] == [("K2E", "0"), ("K2E", "0.75"), ("S5M", "0")]
    assert {row["flags"] for row in rows} == {"60 seizures or fewer"}
    assert "tau_ns 4 s" in (output / "report.html").read_text("utf-8")

    general, saved = rows_of(output / "general-set.csv")[0], set_named("our rats").parameters
    assert (saved.alpha, saved.tau_ns) == pytest.approx(
        (float(general["general_alpha"]) / float(general["g"]), 4)
    )
    assert run("detect", new, "--preset", "our rats") == 0
    assert len(list(csv.DictReader(io.StringIO(capsys.readouterr().out)))) in range(5, 8)  # 6 were planted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("cohort missing -o out", "cannot be listed"),
        ("cohort empty -o out", "holds no recordings"),
        ("cohort . -o T2M.csv", "as a folder"),
        ("cohort . -o out --workers 0", "from 1 to"),
        ("cohort . -o out --workers 2 --scheduler x", "Drop --workers"),
        pytest.param(
            "cohort . -o out --scheduler nonsense://",
            "No Dask scheduler|needs Dask",
            marks=pytest.mark.skipif(is_wine(), reason="Dask's client does not close under Wine 8"),
        ),
        ("cohort . -o out --alpha 0.2", "--preset general"),
        ("cohort . -o out --tau-w 9", "shorter than the window"),
        ("cohort . -o out --method spike-wave --baseline 1 2", "one recording"),
        ("cohort . -o out --preset unknown", "no parameter set"),
        ("cohort . -o out --animals missing.csv", "cannot be read"),
        ("cohort . -o out --channel missing", "no recording could be studied"),
        ("study T2M.edf -o out --save-set auto", "built-in"),
        ("study T2M.edf -o out --against reviewed", "no review"),
    ],
)
def test_bad_input_gets_a_message_and_no_report(tmp_path, monkeypatch, capsys, arguments, message):
    write_recording(tmp_path, "T2M", 1, 60)
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path)
    assert run(*arguments.split()) == 2
    error = capsys.readouterr().err
    assert any(each in error for each in message.split("|"))
    assert not list(tmp_path.rglob("report.html"))


def test_the_commands_load_without_matplotlib():
    code = (
        "import sys, ctreview.cli.studies; print({'matplotlib', 'jinja2', 'distributed'} & set(sys.modules))"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "set()"
