import pytest

from tests.lab import bursts, write_edf


@pytest.fixture(autouse=True)
def recording(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "two.edf", bursts(), 10 * bursts())


def test_each_channel_gets_its_name_and_its_own_scale_bar(command, tmp_path):
    assert "Saved a.svg" in command("trace two.edf 9 17 --channel 0 --also 1 -o a.svg").out
    svg = (tmp_path / "a.svg").read_text("utf-8")
    assert all(f">{text}<" in svg for text in ("EEG 1", "EEG 2", "0.2 mV", "2 mV", "2 s"))


def test_a_channel_that_is_not_there_gets_a_message(command):
    assert "EMG" in command("trace two.edf 9 17 --channel 0 --also EMG -o a.svg", status=2).err
