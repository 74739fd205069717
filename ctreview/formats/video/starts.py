"""When a video began: by the file that DSI's camera software writes beside it, or else by its name."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ctreview.core.files import read_head
from ctreview.core.name_times import start_in_name
from ctreview.core.start_time import StartTime, Zone
from ctreview.formats.text import decode, xml_value

_DSI_NAME = re.compile(r".+\.20[0-9]{12}")  # the camera, and the time in UTC at which the file was closed
_DSI_LOCAL_TIME = re.compile(r"(?:[0-9]+:){3}([0-9]{1,2}):([0-9]{1,2}):([0-9]{1,2})")
_DSI_TICK_S = 1e-7
_MOST_XML_BYTES = 1 << 16


def video_start(video: Path) -> StartTime | None:
    """Return when a video's first frame was taken, if anything says."""
    if not _DSI_NAME.fullmatch(video.stem):
        return start_in_name(video.stem)
    named = start_in_name(video.stem)
    return _dsi_start(_dsi_text(video)) or (replace(named, zone=Zone.UNKNOWN) if named else None)


def filmed_animals(video: Path) -> list[str]:
    """Return the names of the animals in the picture, where DSI's software has listed them."""
    return re.findall(r"<id>([^<]+)</id>", _dsi_text(video)) if _DSI_NAME.fullmatch(video.stem) else []


def _dsi_text(video: Path) -> str:
    heads = (read_head(video.with_suffix(suffix), _MOST_XML_BYTES) for suffix in (".XML", ".xml"))
    return decode(next(filter(None, heads), b""))


def _dsi_start(text: str) -> StartTime | None:
    with suppress(ValueError, OverflowError):
        whole_s = int(xml_value(text, "DSI_utc_start_time") or "")
        fraction_s = int(xml_value(text, "DSI_sync_offset") or 0) * _DSI_TICK_S
        local = _DSI_LOCAL_TIME.fullmatch(xml_value(text, "DSI_local_start_time") or "")
        time_of_day_s = int(local[1]) * 3600 + int(local[2]) * 60 + int(local[3]) if local else None
        return StartTime.of_unix_time(whole_s + fraction_s, time_of_day_s)
    return None
