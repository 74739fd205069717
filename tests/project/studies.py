"""Small studies, laid out as labs keep them."""

from datetime import datetime, timedelta

import edfio
import numpy as np

DAYS = (datetime(2026, 3, 2, 9), datetime(2026, 3, 9, 9))
FILE_S = 60
RATE_HZ = 100
BOXES = {"A": ("G17", "G18"), "B": ("G19", "G20")}
TREATMENTS = ("ETX", "Vehicle")
LOG_HEADER = "Rat,Date,Box,Channel,Treatment,Injection time,Weight (g)"


def write_file(path, start, channels=("EEG1", "EEG2"), length_s=FILE_S, samples=None, rate_hz=RATE_HZ):
    rng = np.random.default_rng(list(path.name.encode()))
    signals = [
        edfio.EdfSignal(
            rng.normal(0, 0.05, length_s * rate_hz) if samples is None else samples,
            rate_hz,
            label=name,
            physical_dimension="mV",
            physical_range=(-2, 2),
        )
        for name in channels
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    edfio.Edf(signals, recording=edfio.Recording(startdate=start.date()), starttime=start.time()).write(path)
    return path


def write_run(folder, prefix, start, numbers=range(2), **details):
    starts = [start + timedelta(seconds=FILE_S * number) for number in numbers]
    return [write_file(folder / f"{prefix}_{each:%Y-%m-%d_%H-%M-%S}.edf", each, **details) for each in starts]


def box_folder(root, day, box):
    return root / f"{DAYS[day - 1]:%Y-%m-%d} day{day}" / f"Box{box}_{'_'.join(BOXES[box])}"


def log_rows():
    return [
        f"{rat},{start:%d/%m/%Y},{box},EEG{channel},{TREATMENTS[(channel + day) % 2]},09:01,{day}{rat[1:]}"
        for day, start in enumerate(DAYS, 1)
        for box, rats in BOXES.items()
        for channel, rat in enumerate(rats, 1)
    ]


def write_log(root, rows, header=LOG_HEADER, name="injection log.csv"):
    (root / name).write_text("\n".join([header, *rows]) + "\n")


def write_crossover(root, is_flattened=False):
    """Write two boxes of two rats on two days, with an injection log."""
    for day, start in enumerate(DAYS, 1):
        for box in BOXES:
            write_run(root if is_flattened else box_folder(root, day, box), f"Box{box}", start)
    write_log(root, log_rows())
    return root


def named(project, name):
    return next(session for session in project.sessions if session.name == name)


def summary(project):
    return [(each.animal, each.design.group, each.channel, len(each.files)) for each in project.sessions]


def kinds(project):
    return [(problem.kind, problem.row) for problem in project.problems]
