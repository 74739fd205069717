"""The demo's simulated drug trial: a crossover with a known effect, in folders as a lab keeps one."""

from datetime import datetime, timedelta
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.files import replacing, write_csv
from ctreview.core.folders import data_folder
from ctreview.core.progress import as_part_of
from ctreview.core.signal import Signal
from ctreview.core.simulation import Drug, Simulation, simulate
from ctreview.formats.demo import write_recording
from ctreview.project.protocol import ProjectProtocol
from ctreview.project.settings import PROJECT_FILE, ProjectSettings, write_settings

SHARE_LEFT = {"vehicle": 1.0, "drug": 0.4}  # of each rat's own rate of seizures, after the dose
SIZE_LEFT = 0.65  # of the discharges, after the drug
SEIZURES_PER_HOUR = (70, 110, 85, 125, 95, 80)  # of each rat
DOSE_S = 2400
_FILE_S = 2400
_FILE_COUNT = 3
_RATE_HZ = 200
_BOXES = {"A": (1, 2), "B": (3, 4), "C": (5, 6)}  # the rats on EEG1 and EEG2
_STARTS = (datetime(2025, 1, 6, 9, 30), datetime(2025, 1, 13, 9, 30))
_LIGHTS = ("22:30", "10:30")  # on and off; a reversed cycle, so that each session has some of both
_LOG_NAME = "injection log.csv"
_HEADER = ("Rat", "Date", "Box", "Channel", "Treatment", "Injection time", "Lights on", "Lights off")


class TrialSession(NamedTuple):
    rat: int
    day: int

    @property
    def group(self) -> str:
        return "vehicle" if (self.rat + self.day) % 2 == 0 else "drug"  # half of the rats get the drug first

    def simulate(self) -> Simulation:
        """Return the session's signal, with its true seizures."""
        return simulate(
            100 + 2 * (self.rat - 1) + self.day - 1,
            _FILE_COUNT * _FILE_S,
            rate_hz=_RATE_HZ,
            seizures_per_hour=partial(_rate, SEIZURES_PER_HOUR[self.rat - 1], SHARE_LEFT[self.group]),
            drug=Drug(DOSE_S, SIZE_LEFT) if self.group == "drug" else None,
        )


def trial_folder() -> Path:
    """Make whichever of the trial's files are missing. It has no lists of seizures."""
    folder = data_folder() / "Simulated crossover"
    occasions = list(product(enumerate(_STARTS, 1), _BOXES))
    rows = []
    for position, ((day, start), box) in enumerate(occasions):
        sessions = {f"EEG{number}": TrialSession(rat, day) for number, rat in enumerate(_BOXES[box], 1)}
        with as_part_of("Simulating the drug trial", position / len(occasions)):
            _write_box(folder / f"{start:%Y-%m-%d} day {day}" / f"Box {box}", box, start, sessions)
        dosed_at = f"{start + timedelta(seconds=DOSE_S):%H:%M}"
        for channel, session in sessions.items():
            rows.append(
                (f"Rat {session.rat}", f"{start:%Y-%m-%d}", box, channel, session.group, dosed_at, *_LIGHTS)
            )
    if not (folder / _LOG_NAME).exists():
        with replacing(folder / _LOG_NAME) as draft:
            write_csv(draft, _HEADER, rows)
    if not (folder / PROJECT_FILE).exists():
        write_settings(
            folder, ProjectSettings(flat=False, protocol=ProjectProtocol().seeking("rat-absences"))
        )
    return folder


def _write_box(folder: Path, box: str, start: datetime, sessions: dict[str, TrialSession]) -> None:
    starts = [start + timedelta(seconds=number * _FILE_S) for number in range(_FILE_COUNT)]
    paths = [folder / f"simulated-box{box}_{each:%Y-%m-%d_%H-%M-%S}.edf" for each in starts]
    if all(path.exists() for path in paths):
        return
    signals = {channel: session.simulate().signal for channel, session in sessions.items()}
    for number, path in enumerate(paths):
        span_s = (number * _FILE_S, (number + 1) * _FILE_S)
        parts = [
            Signal(signal.between(*span_s), _RATE_HZ, channel=channel, start=starts[number])
            for channel, signal in signals.items()
        ]
        if not path.exists():
            write_recording(path, *parts)


def _rate(per_hour: float, share_left: float, time_s: Floats) -> Floats:
    return per_hour * np.where(time_s < DOSE_S, 1, share_left)
