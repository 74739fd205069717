"""The figures that are made of samples: traces, typical seizures and spectra."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy import signal as scipy_signal

import ctreview as ct
from ctreview.review.montage.shown import ShownMontage
from ctreview.study.figures.rendering import drawn
from ctreview.study.figures.traces import save_traces
from ctreview.study.results.spectra import FREQUENCIES_HZ, spectrum_of
from tests.lab import write_edf, write_list
from tests.study.results.experiments import analysis_in, cells_of, rows_of

SVG = "{http://www.w3.org/2000/svg}"
RATE_HZ = 200
SEIZURES = [(10, 13), (20, 25), (30, 39), (70, 73), (80, 85), (90, 99)]


def welch(samples, rate_hz):
    width = min(len(samples), round(2 * rate_hz))
    hz, density = scipy_signal.welch(samples, rate_hz, nperseg=width, nfft=round(4 * rate_hz))
    return np.interp(FREQUENCIES_HZ, hz, density)


@pytest.fixture
def trial(tmp_path):
    """The drug halves the seizures' size, and slows them from 8 to 6 Hz. Animal C has thrice the gain."""
    time_s = np.arange(120 * RATE_HZ) / RATE_HZ
    rows = ["session,animal,group,dose_s"]
    for animal, gain in {"A": 0.1, "B": 0.12, "C": 0.3}.items():
        for group in ("vehicle", "drug"):
            samples = np.random.default_rng(0).normal(0, 0.01, len(time_s))
            for onset_s, offset_s in SEIZURES:
                size, hz = (0.5, 6) if group == "drug" and onset_s > 60 else (1, 8)
                samples += (
                    size * np.sin(2 * np.pi * hz * time_s) * ((onset_s <= time_s) & (time_s < offset_s))
                )
            write_edf(tmp_path / f"{animal}-{group}.edf", gain * samples)
            write_list(tmp_path / f"{animal}-{group}.csv", SEIZURES[animal == "C" :])
            rows.append(f"{animal}-{group},{animal},{group},60")
    (tmp_path / "animals.csv").write_text("\n".join(rows))
    return tmp_path


def exhibit_of(analysis, key):
    return next(page for page in analysis.pages if page.key == key).build()


@pytest.mark.parametrize(("rate_hz", "duration_s"), [(92.593, 7.3), (250, 0.7), (1000, 2), (512, 31)])
def test_a_seizures_spectrum_is_scipys(rate_hz, duration_s):
    samples = 3 + np.random.default_rng(0).normal(size=round(rate_hz * duration_s))
    assert spectrum_of(samples, rate_hz) == pytest.approx(welch(samples, rate_hz))


def test_a_spectrum_passes_over_gaps_and_knows_nothing_past_half_the_rate():
    samples = np.random.default_rng(0).normal(size=1000)
    with_gap = np.append(samples, [np.nan] * 300)
    assert spectrum_of(with_gap, 100) == pytest.approx(welch(samples, 100))
    assert spectrum_of(with_gap[-350:], 100) is None and spectrum_of(samples[:3], 100) is None
    assert np.isnan(spectrum_of(samples, 50)).tolist() == (FREQUENCIES_HZ > 25).tolist()


def test_a_groups_spectrum_is_the_mean_over_animals_of_scipys(trial):
    rows = rows_of(analysis_in(trial), "spectra")
    for group, period, peak_hz in (("drug", "before", 8), ("drug", "after", 6), ("vehicle", "after", 8)):
        animals = []
        for animal in "ABC":
            signal = ct.read_signal(trial / f"{animal}-{group}.edf")
            spans = SEIZURES[3:] if period == "after" else SEIZURES[animal == "C" : 3]
            animals.append(
                np.mean([welch(signal.between(*span).astype(float), RATE_HZ) for span in spans], 0)
            )
        own = [row for row in rows if (row["group"], row["period"]) == (group, f"{period} the dose")]
        assert [row["mean_mv2_per_hz"] for row in own] == pytest.approx(np.mean(animals, axis=0))
        assert max(own, key=lambda row: row["mean_percent_per_hz"])["frequency_hz"] == peak_hz
        assert sum(row["mean_percent_per_hz"] for row in own) / 4 == pytest.approx(100)
        assert (own[0]["animals"], own[0]["seizures"]) == (3, 9 if period == "after" else 8)


def test_the_spectrum_of_very_many_seizures_is_taken_from_all_through_the_period(tmp_path):
    time_s = np.arange(1000 * RATE_HZ) / RATE_HZ
    write_edf(tmp_path / "a.edf", np.sin(2 * np.pi * np.where(time_s < 500, 6, 12) * time_s))
    write_list(tmp_path / "a.csv", [(t, t + 0.9) for t in range(1000)])
    rows = {row["frequency_hz"]: row for row in rows_of(analysis_in(tmp_path), "spectra")}
    assert rows[6]["seizures"] == 300
    assert rows[6]["mean_mv2_per_hz"] == pytest.approx(rows[12]["mean_mv2_per_hz"], rel=0.02)


def test_the_typical_seizures_follow_the_rule_and_share_one_scale(trial):
    analysis = analysis_in(trial)
    assert cells_of(analysis, "examples", "group", "period", "animal", "duration_s", "peak_hz") == [
        ("vehicle", "before the dose", "B", 5, 8),
        ("vehicle", "after the dose", "B", 5, 8),
        ("drug", "before the dose", "B", 5, 8),
        ("drug", "after the dose", "B", 5, 6),
    ]
    exhibit = exhibit_of(analysis, "examples")
    with drawn(exhibit, "", exhibit.size_in, 50) as (figure, _):
        figure.draw_without_rendering()
        sizes_px = [axes.lines[0].get_window_extent().size for axes in figure.axes]
    assert np.divide(sizes_px, sizes_px[0]) == pytest.approx(np.array([[1, 1]] * 3 + [[1, 0.5]]), abs=0.03)


def test_a_recording_that_has_gone_is_named_on_the_figure(trial):
    analysis = analysis_in(trial)
    (trial / "B-drug.edf").unlink()
    for key in ("spectra", "examples"):
        assert 'could not be read again: "B-drug"' in exhibit_of(analysis, key).scope


def extent_of(svg, identifier):
    path = svg.find(f".//*[@id='{identifier}']/{SVG}path").get("d")
    return np.ptp(np.array(re.findall(r"[-\d.]+", path), dtype=float).reshape(-1, 2), axis=0)


@pytest.mark.parametrize(
    ("duration_s", "peak_mv", "bars"),
    [
        (5, 0.4, {"1 s": 1, "0.2 mV": 0.2}),
        (0.9, 0.02, {"200 ms": 0.2, "20 µV": 0.02}),
        (3000, 9, {"10 min": 600, "10 mV": 10}),
    ],
)
def test_the_scale_bars_measure_the_trace(tmp_path, duration_s, peak_mv, bars):
    samples = 50 + peak_mv * np.sin(2 * np.pi * 5 * np.arange(4000 * RATE_HZ) / RATE_HZ)
    save_traces(
        tmp_path / "a.svg", ct.Signal(samples, RATE_HZ), ShownMontage().traces(), (10, 10 + duration_s), 85
    )
    svg = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert float(svg.get("width").removesuffix("pt")) == pytest.approx(85 / 25.4 * 72)
    assert {text.text for text in svg.iter(f"{SVG}text")} == set(bars)
    width_pt, height_pt = extent_of(svg, "trace")
    bar_s, bar_mv = bars.values()
    assert extent_of(svg, "time-bar")[0] / width_pt * duration_s == pytest.approx(bar_s, rel=0.01)
    assert extent_of(svg, "amplitude-bar")[1] / height_pt * 2 * peak_mv == pytest.approx(bar_mv, rel=0.01)


def test_a_trace_with_nothing_but_a_gap_saves_as_pdf_and_png_again_and_again(tmp_path):
    signal = ct.Signal(np.append(np.ones(400), np.full(2000, np.nan)), RATE_HZ)
    for name in ("a.pdf", "a.PNG"):
        for span_s in ((4, 8), (0, 8)):
            save_traces(tmp_path / name, signal, ShownMontage().traces(), span_s, 127)
    assert sorted(path.name for path in tmp_path.glob("a*")) == ["a.PNG", "a.pdf"]
    assert b"/FontFile2" in (tmp_path / "a.pdf").read_bytes()  # TrueType, whose text can be edited
    with Image.open(tmp_path / "a.PNG") as image:
        assert image.width == 3000


@pytest.mark.parametrize(
    ("name", "span_s", "width_mm", "message"),
    [
        ("a.jpg", (0, 1), 85, "ends in .svg"),
        ("a.svg", (0, 1), 1e6, "40 to 500 mm"),
        ("a.svg", (20, 30), 85, "between 0 and 10 s"),
        ("a.svg", (5, 4), 85, "a start and then an end"),
        ("a.svg", (np.nan, 4), 85, "a start and then an end"),
    ],
)
def test_a_figure_that_cannot_be_made_gets_a_message(tmp_path, name, span_s, width_mm, message):
    with pytest.raises(ct.InputError, match=message):
        save_traces(tmp_path / name, ct.Signal(np.ones(2000), RATE_HZ), [], span_s, width_mm)
