import pytest

from ctreview.core.errors import InputError
from ctreview.formats.analysis_windows import AnalysisWindows, TimeWindow


@pytest.mark.parametrize(
    ("text", "ends_s"),
    [
        ("0 160min", (0, 9600)),
        ("-1h 0", (-3600, 0)),
        ("-60min -5min", (-3600, -300)),
        ("−60 to -5 MIN", (-3600, -300)),
        (" 30 min  to 1,5 h", (1800, 5400)),
        ("20-40 min", (1200, 2400)),
        ("20 – 40 min", (1200, 2400)),
        ("-90 s 1000.25 s", (-90, 1000.25)),
        ("0 to 300 days", (0, 25_920_000)),
    ],
)
def test_a_window_is_read_as_typed_and_written_so_that_it_reads_back(text, ends_s):
    window = TimeWindow.parse(text)
    assert (window.from_s, window.to_s) == ends_s
    assert TimeWindow.parse(str(window)) == window


@pytest.mark.parametrize(
    "text", ["0 160", "20 160min", "2h 1h", "0 0", "1h", "0 5mg", "0 400d", "0 1,000s", "0 infh", "-60 -5min"]
)
def test_what_is_no_window_is_refused(text):
    with pytest.raises(InputError, match="is no window of time"):
        TimeWindow.parse(text)


def test_each_window_lies_on_its_own_side_of_the_dose():
    windows = AnalysisWindows.parse("0 2h", " ", "-1min 90s")
    assert windows.as_text() == {"window": "0 to 2 h", "handling": "-1 to 1.5 min"}
    assert AnalysisWindows.parse(**windows.as_text()) == windows
    for name, text in (("window", "-1h 1h"), ("baseline_window", "0 1h"), ("handling", "1min 2min")):
        with pytest.raises(InputError, match="the dose"):
            AnalysisWindows.parse(**{name: text})
