"""The command `info`."""

import argparse
import json
from pathlib import Path
from typing import Any

from ctreview.cli import options
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.recordings import Recording, open_recording
from ctreview.formats.video.reader import VideoReader
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.review.storage.video import VideoSettings
from ctreview.sources.filmed import Filmed, filmed_parts
from ctreview.sources.loader import load
from ctreview.sources.videos import place_videos


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("info", description="List a recording's channels, start and videos.")
    parser.set_defaults(run=_info)
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    options.add_recording_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def _info(arguments: argparse.Namespace) -> str:
    recording = open_recording(arguments.recording, arguments.raw)
    start = recording.start_time()
    facts: dict[str, Any] = {
        "path": str(arguments.recording),
        "format": recording.format_name,
        "start": start.dated.isoformat() if start and start.dated else None,
        "channels": [
            {"name": each.name, "rate_hz": each.rate_hz, "unit": each.unit, "samples": each.sample_count}
            for each in recording.channels
        ],
        "marks": len(recording.events()),
        **dict.fromkeys(("channel", "rate_hz", "samples", "duration_s", "gaps_s")),
        "start_source": start.source if start else None,
        "start_zone": start.zone if start else None,
    }
    lines = [f"{recording.path.name}: {recording.format_name}, {counted(facts['marks'], 'mark')}"]
    lines += [f"Started {start.describe()}"] if start else []
    for number, channel in enumerate(recording.channels):
        rate = f"{channel.rate_hz:g} Hz" if channel.rate_hz else "no rate"
        unit = (channel.unit or "").strip() or "no unit"
        lines.append(
            f"  {number}: {channel.name} ({rate}, {unit}, {counted(channel.sample_count, 'sample')})"
        )
    signal = None
    try:
        if recording.channels:
            signal = load(options.source_as_typed(arguments), may_be_flat=True).signal
    except ChoiceNeeded as question:  # the listing is what helps to answer it
        lines.append(f"To read it: {question}")
    if signal is not None:
        facts.update(channel=signal.channel, rate_hz=signal.rate_hz, samples=signal.length)
        facts.update(duration_s=signal.duration_s, gaps_s=list(signal.gaps))
        length = f"{signal.duration_s:.3f} s"
        if signal.duration_s >= 120:
            length += f" ({format_duration(signal.duration_s)})"
        lines.append(f"Channel {signal.channel} lasts {length}, with {counted(len(signal.gaps), 'gap')}.")
    facts["videos"] = _videos(recording, signal)
    for video in facts["videos"]:
        lines.append(
            f"Video {video['file']} starts at {video['start_s']:.10g} s{', assumed' * video['assumed']}."
        )
    return json.dumps(facts, indent=2) if arguments.json else "\n".join(lines)


def _videos(recording: Recording, signal: Signal | None) -> list[dict[str, Any]]:
    """Return where each video lies, as the window would show it. Warn if the first does not play."""
    videos = []
    try:
        filmed, members = filmed_parts(signal) if signal else (_filmed_by_headers(recording), [])
        settings = _video_settings(recording.path, signal)
        footage = settings.footage(place_videos(filmed, members, settings.files))
        set_by_hand = {moment.file_name for moment in settings.moments}
        for name, file in footage.by_name.items():
            is_assumed = file.is_assumed and name not in set_by_hand
            videos.append(
                {"file": name, "start_s": round(footage.time_of(file, 0), 3), "assumed": is_assumed}
            )
        for file in footage.files[:1]:
            VideoReader(file.path, threaded=False).close()
    except InputError as error:
        warn(str(error))
    return videos


def _filmed_by_headers(recording: Recording) -> Filmed:
    lengths_s = [each.sample_count / each.rate_hz for each in recording.channels if each.rate_hz]
    return Filmed(
        recording.path, recording.start_time() if recording.start else None, max(lengths_s, default=0)
    )


def _video_settings(recording: Path, signal: Signal | None) -> VideoSettings:
    """Return the files and the clock that were set in this channel's review, if it has one."""
    for review in map(read_review, reviews_of(recording).values()):
        if signal is None or review.channel == signal.channel:
            return VideoSettings.from_stored(review.settings.video, recording)
    return VideoSettings()
