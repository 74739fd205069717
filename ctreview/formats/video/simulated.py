"""A cartoon of an animal that walks, and goes still in each simulated seizure.

An hour would take many seconds to encode. So a few short scenes are encoded once, and copied into place.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

from ctreview.core.progress import report_progress
from ctreview.core.simulation import Simulation
from ctreview.formats.video.frames import Pixels
from ctreview.formats.video.library import load_av

_WIDTH_PX, _HEIGHT_PX = 256, 144
_STATIONS = 6  # around the cage; a scene of walking leads from one to the next
_SCENE_S, _SCENE_FRAMES = 2, 16
_TICK_S = Fraction(1, 1000)
_ACTS = {"sleep": "still", "chewing": "fidget", "scratching": "fidget"}  # by the look-alike
_WALL, _FLOOR, _FUR, _EAR, _INK = 40, 90, 225, 170, 255
_LABEL = (
    " ### ### #   # #  # #     ##  ### #### ### ",
    "#     #  ## ## #  # #    #  #  #  #    #  #",
    " ##   #  # # # #  # #    ####  #  ###  #  #",
    "   #  #  #   # #  # #    #  #  #  #    #  #",
    "###  ### #   #  ##  #### #  #  #  #### ### ",
)


def write_simulated_video(draft: Path, simulation: Simulation) -> None:
    """Fill a draft with MP4 that starts and ends with the simulated recording.

    Args:
        draft: From `core.files.replacing`.
        simulation: Its seizures and its sleep are still, and its chewing and scratching fidget on the spot.

    Example:
        >>> write_simulated_video(draft, simulate(1, 600))
    """
    av = load_av()
    with draft.open("wb") as file, av.open(file, "w", format="mp4") as container:
        # Each scene starts with a key frame and refers to no other, so that they can follow in any order.
        options = {"crf": "30", "preset": "veryfast", "tune": "zerolatency", "sc_threshold": "0"}
        stream = container.add_stream("libx264", _SCENE_FRAMES // _SCENE_S, options=options)
        encoder = stream.codec_context
        encoder.width, encoder.height, encoder.gop_size = _WIDTH_PX, _HEIGHT_PX, _SCENE_FRAMES
        stream.time_base, encoder.thread_count = _TICK_S, 1

        @cache
        def scene(act: str, station: int) -> list[bytes]:
            pictures = (_draw(act, station, number / _SCENE_FRAMES) for number in range(_SCENE_FRAMES))
            frames = (av.VideoFrame.from_ndarray(picture, format="gray") for picture in pictures)
            return [bytes(packet) for frame in frames for packet in stream.encode(frame)]

        for start_s, length_s, act, station in _scenes(simulation):
            report_progress("Simulating the video", start_s / simulation.signal.duration_s)
            for number, data in enumerate(scene(act, station)):
                packet = av.Packet(data)
                packet.stream, packet.time_base, packet.is_keyframe = stream, _TICK_S, number == 0
                packet.pts = packet.dts = round(1000 * (start_s + length_s * number / _SCENE_FRAMES))
                container.mux_one(packet)


def _scenes(simulation: Simulation) -> Iterator[tuple[float, float, str, int]]:
    """Yield the start, length, act and station of each scene, stretched a little to fit between events."""
    look_alikes, duration_s = simulation.look_alikes, simulation.signal.duration_s
    events = [(*span_s, "still") for span_s in simulation.seizures]
    events += [
        (*span_s, _ACTS[label])
        for span_s, label in zip(look_alikes, look_alikes.labels, strict=True)
        if label in _ACTS
    ]
    reached_s, station = 0.0, 0
    for onset_s, offset_s, event_act in [*sorted(events), (duration_s, duration_s, "still")]:
        for stop_s, act in ((onset_s, "walk"), (offset_s, event_act)):
            if stop_s - reached_s < _SCENE_S / 10:
                continue
            count = max(1, round((stop_s - reached_s) / _SCENE_S))
            length_s = (stop_s - reached_s) / count
            for number in range(count):
                yield reached_s + number * length_s, length_s, act, station
                station = (station + (act == "walk")) % _STATIONS
            reached_s = stop_s


def _draw(act: str, station: int, progress: float) -> Pixels:
    picture = _cage().copy()
    angle = 2 * math.pi * (station + (progress if act == "walk" else 0)) / _STATIONS
    centre = complex(128 + 76 * math.cos(angle), 86 + 26 * math.sin(angle))
    heading = complex(-76 * math.sin(angle), 26 * math.cos(angle))
    heading /= abs(heading)
    nod = 3j * math.sin(2 * math.pi * 5 * progress) if act == "fidget" else 0
    discs = [(complex(-along, 3 * math.sin(along / 6)), 1.5, _EAR) for along in range(14, 38, 2)]
    discs += [(-7, 10, _FUR), (0, 10, _FUR), (7, 8.5, _FUR), (16 + nod, 6, _FUR), (22 + nod, 3, _FUR)]
    discs += [(14 + side + nod, 3, _EAR) for side in (-6j, 6j)]
    for place, radius_px, grey in discs:
        _draw_disc(picture, centre + place * heading, radius_px, grey)
    return picture


def _draw_disc(picture: Pixels, centre: complex, radius_px: float, grey: int) -> None:
    top, left = int(centre.imag - radius_px), int(centre.real - radius_px)
    patch = picture[top : top + int(2 * radius_px) + 2, left : left + int(2 * radius_px) + 2]
    rows, columns = np.arange(patch.shape[0])[:, None] + top, np.arange(patch.shape[1]) + left
    patch[np.hypot(rows - centre.imag, columns - centre.real) <= radius_px] = grey


@cache
def _cage() -> Pixels:
    picture = np.full((_HEIGHT_PX, _WIDTH_PX), _WALL, np.uint8)
    picture[32:-8, 8:-8] = _FLOOR
    letters = np.array([[sign == "#" for sign in row] for row in _LABEL]).repeat(4, 0).repeat(4, 1)
    left = (_WIDTH_PX - letters.shape[1]) // 8 * 4
    picture[8 : 8 + len(letters), left : left + letters.shape[1]][letters] = _INK
    return picture
