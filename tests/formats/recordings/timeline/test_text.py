from datetime import date, timedelta

import numpy as np
import pytest

import ctreview as ct
from ctreview.formats.recordings.timeline.text import read_timeline, write_clock_change
from ctreview.sources.joining import keep_places
from tests.lab import RATE_HZ
from tests.timelines import START, noise, read, write_file, write_part, write_series, write_timeline


@pytest.mark.parametrize(
    "text",
    [
        'folder = "raw"\npattern = "rat_*.edf"',
        'folder = "raw"',
        'pattern = "*/*.edf"',
        "files = ['raw\\rat_1.edf', './raw/rat_0.edf']",
        '\ufeff# notes\r\nfolder = "raw/"\r\nchannel = "eeg"  # the left one\r\n',
    ],
)
def test_the_ways_to_name_files(tmp_path, text):
    for number in (0, 1):
        write_part(tmp_path / "raw", number)
    signal, warnings = read(write_timeline(tmp_path, text))
    assert ([part.place.name for part in signal.parts], warnings) == (["raw/rat_0.edf", "raw/rat_1.edf"], "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pattern = *.edf", r"line 1.*straight quotes"),
        ('patern = "*.edf"', "Write pattern"),
        ('files = "rat_0.edf"', "Give a list of paths"),
        ('files = ["raw\\rat_0.edf"]', "write / and not"),
        ('pattern = "*.edf"\ngain = "2"', "Give a number"),
        ('pattern = "*.smr"', r"no recording matches \*\.smr"),
        ('pattern = "/*.edf"', "is no pattern"),
        ('files = ["gone.edf"]', "none of its files can be read"),
        ('files = ["rat.timeline"]', "names another timeline"),
        ('channel = "EEG"', "names no file"),
        ('format = 2\nsomething = "new"', "Update ctreview"),
        ('pattern = "*.edf"\nchannel = "EMG"', "no channel “EMG”"),
        (
            '[placed]\n"rat_0.edf" = { start = 2025-01-06T23:58:00, at_s = nan, length_s = 60 }',
            "cannot lie at",
        ),
        ('[placed]\n"rat_0.edf" = { at_s = 0 }', "join its files again"),
    ],
)
def test_a_faulty_text_says_how_to_mend_it(tmp_path, text, words):
    write_part(tmp_path, 0)
    with pytest.raises(ct.InputError, match=words):
        ct.read_signal(write_timeline(tmp_path, text))


def test_reading_changes_nothing_and_placing_keeps_the_owners_words(tmp_path):
    write_series(tmp_path)
    timeline = write_timeline(tmp_path, own := '# cage 2\npattern = "*.edf"  # all of them')
    signal = ct.read_signal(timeline)
    assert timeline.read_text() == own + "\n"
    keep_places(signal)
    write_part(tmp_path, 3)
    keep_places(ct.read_signal(timeline))
    assert timeline.read_text().startswith(own + "\n\n[placed]")
    assert timeline.read_text().count("at_s") == 4


@pytest.mark.parametrize(
    "typed",
    [
        "  # the electrode came loose\n",
        "\n# the cage was cleaned here\n",
        "\n\n[daylight_saving]\n2025-03-30 = true\n",
    ],
)
def test_what_the_owner_typed_after_the_places_is_kept(tmp_path, typed):
    write_part(tmp_path, 0)
    write_file(tmp_path / "rat_2.edf", noise(30), START + timedelta(minutes=2))
    timeline = write_timeline(tmp_path, 'pattern = "*.edf"')
    keep_places(ct.read_signal(timeline))
    timeline.write_text(timeline.read_text().rstrip() + typed)
    clock_changes = read_timeline(timeline).daylight_saving
    for number in (1, 2, 3):  # one fills the gap, one grows and one is new
        write_part(tmp_path, number)
    keep_places(read(timeline)[0])
    assert typed.strip() in timeline.read_text()
    after = read_timeline(timeline)
    assert after.daylight_saving == clock_changes
    spans_s = {name: (place.at_s, place.length_s) for name, place in after.placed.items()}
    assert spans_s == {f"rat_{number}.edf": (60 * number, 60) for number in range(4)}
    assert [part.place.at_s for part in ct.read_signal(timeline).parts] == [0, 60, 120, 180]


@pytest.mark.parametrize("spelled", ["'raw/rat_0.edf'", '"./raw/rat_0.edf"', r"'raw\rat_0.edf'"])
def test_a_grown_file_is_lengthened_however_its_path_is_spelled(tmp_path, spelled):
    (tmp_path / "raw").mkdir()
    write_file(tmp_path / "raw" / "rat_0.edf", noise(30), START)
    timeline = write_timeline(tmp_path, 'folder = "raw"')
    keep_places(ct.read_signal(timeline))
    timeline.write_text(timeline.read_text().replace('"raw/rat_0.edf"', spelled))
    write_part(tmp_path / "raw", 0)
    keep_places(ct.read_signal(timeline))
    assert [place.length_s for place in read_timeline(timeline).placed.values()] == [60]


@pytest.mark.parametrize("name", ["rat\xa07.edf", "Ratte {ü} #7's.edf"])
def test_a_grown_file_with_an_odd_name_is_lengthened(tmp_path, name):
    timeline = write_timeline(tmp_path, 'pattern = "*.edf"')
    for length_s in (30, 60):
        write_file(tmp_path / name, noise(length_s), START)
        keep_places(ct.read_signal(timeline))
        assert read_timeline(timeline).placed[name].length_s == length_s


@pytest.mark.parametrize(
    "text",
    [
        '[placed."rat_0.edf"]  # mine\nstart = {0}\nat_s = 0\nlength_s = 30',
        'placed = {{ "rat_0.edf" = {{ start = {0}, at_s = 0, length_s = 30 }} }}  # mine',
        'placed."rat_0.edf" = {{ start = {0}, at_s = 0, length_s = 30 }}  # mine',
        "daylight_saving = {{ 2024-03-31 = true }}  # mine",
        "daylight_saving.2024-03-31 = true  # mine\nlists = true\ndaylight_saving.2024-10-27 = true",
        "[daylight_saving]  # mine\n2024-03-31 = true",
    ],
)
def test_any_layout_that_reads_can_be_added_to(tmp_path, text):
    timeline = write_series(tmp_path, (0, 1))
    timeline.write_text('pattern = "*.edf"\n' + text.format(START.isoformat()))
    keep_places(ct.read_signal(timeline))
    for day in (date(2025, 3, 30), date(2025, 10, 26)):
        write_clock_change(timeline, day, True)
        assert read_timeline(timeline).daylight_saving[day]
    assert [place.length_s for place in read_timeline(timeline).placed.values()] == [60, 60]
    assert "# mine" in timeline.read_text()


@pytest.mark.parametrize("saved", [lambda text: text.replace(" = ", "\xa0= "), lambda text: text + "\x1a"])
def test_a_messy_timeline_that_reads_can_be_added_to(tmp_path, saved):
    write_part(tmp_path, 0)
    timeline = write_timeline(tmp_path, 'pattern = "*.edf"')
    keep_places(ct.read_signal(timeline))
    timeline.write_text(saved(timeline.read_text()), "utf-8")
    write_part(tmp_path, 1)
    keep_places(ct.read_signal(timeline))
    write_clock_change(timeline, day := date(2025, 3, 30), True)
    after = read_timeline(timeline)
    assert (list(after.placed), after.daylight_saving) == (["rat_0.edf", "rat_1.edf"], {day: True})


def test_files_of_other_formats_are_read_whole_once(tmp_path):
    samples = noise(60).round(5)
    for n, part in enumerate(samples.reshape(2, -1)):
        name = f"{START + timedelta(seconds=30 * n):%Y%m%d_%H%M%S}"
        np.savetxt(tmp_path / f"{name}.csv", part, "%.5f", header="EEG", comments="")
        (tmp_path / f"{name}_seizures.csv").write_text("onset_s,offset_s\n3,5\n")
    timeline = write_timeline(tmp_path, 'pattern = "*.csv"')
    with pytest.raises(ct.InputError, match="--unit"):
        ct.read_signal(timeline)
    for _ in range(2):
        signal = ct.read_signal(timeline, rate_hz=RATE_HZ, unit="mV")
        assert np.array_equal(signal.samples_mv, samples.astype(np.float32))
