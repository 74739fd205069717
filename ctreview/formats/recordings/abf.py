"""Axon's .abf. neo is not used, since it loses the times of tags in ABF1."""

from pathlib import Path

from ctreview.formats.events import Event
from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.vendor import VendorRecording


def open_file(path: Path) -> Recording:
    return Abf(path)


class Abf(VendorRecording):
    format_name = "ABF"

    def marks(self) -> list[Event]:
        tags = [tag for trace in self.traces[:1] for tag in trace.get("extra", {}).get("tags", [])]
        return [Event(tag["time_s"], None, tag.get("comment") or "Tag") for tag in tags if "time_s" in tag]
