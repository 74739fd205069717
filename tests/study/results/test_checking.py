"""A project's spot check in its results and its methods paragraph."""

from dataclasses import replace

import numpy as np
import pytest

import ctreview as ct
from ctreview.project.project import open_project, save_project
from ctreview.project.spot_checks import CHECKS_FILE, read_spot_checks
from ctreview.scoring.bounds import Estimate
from ctreview.study.results import survival
from ctreview.study.results.checking import CheckedProject
from tests.lab import bursts, open_and_close, write_edf, write_list
from tests.spans import intervals
from tests.spot_check_trials import answered
from tests.study.cohorts import IN_A_THREAD
from tests.study.results.experiments import analysis_in, cells_of, review_of


@pytest.fixture
def truths(tmp_path):
    """Write six rats whose seizures last alike. The drug group has half as many, or its lists are clipped."""

    def write(*, kept=1, clipped=0):
        spans = {}
        rows = ["session,animal,group"]
        for number in range(6):
            is_dosed = number >= 3
            onsets_s = np.arange(10, 580, 20)[: round((26 + number % 3) * (kept if is_dosed else 1))]
            spans[f"rat{number}"] = [(onset_s, onset_s + 6) for onset_s in onsets_s]
            cut_s = 3 * clipped * is_dosed
            write_edf(tmp_path / f"rat{number}.edf", bursts(spans[f"rat{number}"], 600))
            write_list(
                tmp_path / f"rat{number}.csv", [(a + cut_s, b - cut_s) for a, b in spans[f"rat{number}"]]
            )
            rows.append(f"rat{number}.edf,rat{number},{'drug' if is_dosed else 'vehicle'}")
        (tmp_path / "animals.csv").write_text("\n".join(rows))
        return {name: intervals(*each) for name, each in spans.items()}

    return write


def check_truly(folder, truths, count=110):
    project = CheckedProject(folder, IN_A_THREAD)
    check = project.draw(count)
    by_session = {name: truths[name.removesuffix(".edf")] for name in check.digests}
    project.save(check := answered(check, by_session, np.random.default_rng(0), edge_error_s=0))
    return project.describe(check)


def test_a_difference_made_by_clipped_edges_does_not_survive_and_an_edit_makes_the_check_stale(
    truths, tmp_path, command
):
    check_truly(tmp_path, truths(clipped=1 / 3), 120)
    analysis = analysis_in(tmp_path)
    assert cells_of(analysis, "spot-check", "group", "measure", "listed_over_true") == [
        ("vehicle", "count", 1),
        ("vehicle", "total_s", 1),
        ("drug", "count", 1),
        ("drug", "total_s", 0.667),
    ]
    assert cells_of(analysis, "checked-differences", "verdict") == [
        (survival.NO_DIFFERENCE,),
        (survival.FAILS,),
    ]
    assert any("The difference does not survive" in finding for finding in analysis.findings)
    assert "67% (95% interval 67% to 67%) of the true seizure time" in analysis.methods()

    with review_of(tmp_path / "rat0.edf") as review:
        review.reject(10, 16)
    analysis = analysis_in(tmp_path)
    assert "spot-check" not in [page.key for page in analysis.pages]
    for text in (" ".join(analysis.cautions), command("methods . --workers 1").out):
        assert "is stale" in text and "changed in 1 session" in text and "67%" not in text


def test_a_true_difference_survives_but_is_hidden_during_blind_review(truths, tmp_path):
    truth = truths(kept=0.5)
    open_and_close(tmp_path / "rat0.edf", lambda editor: editor.audit.set_blind(True))
    (said,) = check_truly(tmp_path, truth)
    analysis = analysis_in(tmp_path)
    assert "hidden" in said and "drug" not in " ".join([*analysis.findings, analysis.methods()])
    open_and_close(tmp_path / "rat0.edf", lambda editor: editor.audit.set_blind(False))
    assert cells_of(analysis_in(tmp_path), "checked-differences", "verdict") == [(survival.SURVIVES,)] * 2


def test_a_check_made_blind_to_treatment_holds_after_unblinding(truths, tmp_path):
    truth = truths(kept=0.5)
    project = open_project(tmp_path)
    blinding = project.settings.blinding.switched_on("PI")
    project = save_project(project, replace(project.settings, blinding=blinding))
    (said,) = check_truly(tmp_path, truth)
    assert "hidden" in said
    save_project(project, replace(project.settings, blinding=blinding.switched_off("PI", "done")))
    assert cells_of(analysis_in(tmp_path), "checked-differences", "verdict") == [(survival.SURVIVES,)] * 2


def test_a_difference_that_unseen_misses_could_explain_survives_only_on_that_condition():
    listed = Estimate(-10, -14, -6)
    found = survival.Survival(
        "drug", "vehicle", "per_hour", listed, Estimate(-10, -16, 2), Estimate(-10, -15, -5)
    )
    assert found.verdict == survival.SURVIVES_IF
    wide = Estimate(-9, -19, 1)
    assert found._replace(corrected=wide, trusting=wide).verdict == survival.UNCONFIRMED


@pytest.mark.parametrize("text", ["", "[]", '{"format_version": 1, "checks": [{}]}', '{"format_version": 2}'])
def test_a_damaged_file_of_checks_is_named(tmp_path, text):
    (tmp_path / CHECKS_FILE).write_text(text)
    with pytest.raises(ct.InputError, match=CHECKS_FILE):
        read_spot_checks(tmp_path)


def test_the_methods_name_the_interval_and_how_the_waveform_was_measured(truths, tmp_path):
    truths()
    methods = analysis_in(tmp_path).methods()
    assert "Differences from vehicle have 95% confidence intervals (Welch's t" in methods
    assert "paired" not in methods
    assert "Frequency and amplitude were measured on the signal as recorded." in methods
