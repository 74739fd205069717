"""How sure the video's time is, in words."""

from ctreview.core.start_time import StartSource
from ctreview.core.timetext import DAY_S
from ctreview.formats.video.decoding import TOLERANCE_S
from ctreview.formats.video.footage import Footage, VideoFile
from ctreview.formats.video.starts import video_start
from ctreview.review.storage.video import VideoSettings


def describe_clock(settings: VideoSettings, footage: Footage, file: VideoFile) -> tuple[str, bool]:
    """Return what placed this file, and whether that is in doubt."""
    cameras_s = settings.moments_in(footage)
    moments = list(cameras_s)
    if len(moments) < len(settings.moments):
        lost = next(moment for moment in settings.moments if moment not in moments)
        return f"Check the clock: it was set in {lost.file_name}, which is gone", True
    if file.is_assumed and file not in (footage.by_name[moment.file_name] for moment in moments):
        return "Start assumed" + ("; set in another file" if moments else ", not checked"), True
    if not moments:
        start = video_start(file.path)
        is_named = start is None or start.source is StartSource.NAME
        return f"Placed by the time in its {'name' if is_named else 'XML file'}", False
    if len(moments) == 2:
        if abs(footage.clock.recording_s(cameras_s[moments[1]]) - moments[1].recording_s) > TOLERANCE_S:
            return "Check the clock: its two moments no longer agree", True
        gain_s = (1 / footage.clock.rate - 1) * DAY_S
        return f"Matched twice; {'gains' if gain_s >= 0 else 'loses'} {abs(gain_s):,.1f} s a day", False
    offset = f"{footage.clock.offset_s:+.2f} s".replace("-", "−")
    if moments[0].is_typed:
        return f"Offset set to {offset}", False
    return f"Matched once; offset {offset}", False
