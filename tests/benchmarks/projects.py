"""Finding a project's sessions among many files, and reopening a large project."""

import os
import time
from datetime import datetime, timedelta
from unittest.mock import patch

from ctreview.project.project import open_project, save_project
from ctreview.project.status import SessionStatus, known_statuses, remember_statuses
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from tests.benchmarks.work import RATE_HZ, compared, times_s, usual, write
from tests.formats.recordings.writers import edf_header

START = datetime(2026, 3, 2, 9)
HOURS_IN_A_WEEK = 168


def write_study(folder, animal_count, file_count):
    """Write hourly files, a folder an animal. They have whole headers, and holes for their samples."""
    header = bytearray(edf_header([("EEG", "mV", -5, 5, 250)], 3600))
    for animal in range(animal_count):
        (folder / f"rat{animal}").mkdir(parents=True)
        for hour in range(file_count):
            start = START + timedelta(hours=hour)
            header[168:184] = f"{start:%d.%m.%y%H.%M.%S}".encode()
            with (folder / f"rat{animal}" / f"{start:%Y-%m-%d_%H-%M-%S}.edf").open("wb") as file:
                file.write(header)
                file.truncate(len(header) + 3600 * 250 * 2)
    rows = [f"rat{animal},{'WT' if animal % 2 else 'KO'}\n" for animal in range(animal_count)]
    (folder / "animals.csv").write_text("".join(["Rat,Genotype\n", *rows]))
    return folder


def finding_s(folder, animal_count):
    write_study(folder, animal_count, 100)
    began = time.process_time()
    project = open_project(folder)
    assert [len(session.files) for session in project.sessions] == [100] * animal_count
    return time.process_time() - began


def measure(folder):
    with patch.dict(os.environ, CTREVIEW_HOME=str(folder / "home")):
        _, few_s, many_s = (finding_s(folder / f"of-{count}", count) for count in (1, 10, 100))
        project = save_project(open_project(write_study(folder / "weeks", 32, HOURS_IN_A_WEEK)))
        status = SessionStatus(HOURS_IN_A_WEEK * 3600, 0, 0, None, 0, False, (), [])
        remember_statuses(project, dict.fromkeys(project.sessions, status))
        simulation = usual()
        samples = simulation.signal.samples_mv[: 3600 * RATE_HZ]
        hour = write(folder, "hour", samples, simulation.annotations.before(3600))

        def reopen(_):
            assert len(known_statuses(save_project(open_project(project.folder)))) == 32

        reopening_s, hour_s = times_s(
            reopen, lambda _: open_audit(Request(hour)).audit.review.close(), rounds=5
        )
    return [
        compared(
            "Finding the sessions among 10,000 files / 10 times that among 1,000", many_s, 10 * few_s, 1.5, 1
        ),
        compared(
            "Reopening a project of 32 animals with a week each / opening one hour, both without the window",
            reopening_s,
            hour_s,
            2,
            1.2,
        ),
    ]
