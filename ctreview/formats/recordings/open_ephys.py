"""Open Ephys: the binary format by its structure.oebin, the older one by any of its .continuous files."""

from pathlib import Path

from ctreview.formats.events import Event
from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.vendor import Info, VendorRecording, opened, table_rows

_TTL_EVENT = 3


def open_file(path: Path) -> Recording:
    recording = OpenEphys(path)
    files = [each.get("extra", {}).get("file") for trace in recording.traces for each in trace["channels"]]
    if path.name in files and len(files) == len(recording.channels):
        recording.own_channel = files.index(path.name)
    elif path.suffix.lower() == ".continuous":
        raise recording.damaged("its records are incomplete or out of order")
    return recording


class OpenEphys(VendorRecording):
    format_name = "Open Ephys"

    def marks(self) -> list[Event]:
        with opened(self.path, self.format_name) as file:
            rows, extra = table_rows(self.path, file, "events")
        labelled = ((row["time_s"], _label(row, extra)) for row in rows)
        return [Event(time_s, None, label) for time_s, label in labelled if label]


def _label(row: Info, extra: Info) -> str | None:
    if row.get("text", -1) >= 0:
        return extra["texts"][int(row["text"])]
    if row.get("line", -1) >= 0:
        return f"TTL {row['line']:g} {'on' if row['state'] > 0 else 'off'}"
    if row.get("event_type") == _TTL_EVENT:
        return f"TTL {row['channel'] + 1:g} {'on' if row['event_id'] else 'off'}"
    return None
