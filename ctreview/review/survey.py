"""A recording's progress and scores at a glance, for the list of a folder."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.detection.detectors import detect
from ctreview.detection.parameters import Parameters
from ctreview.formats.annotations import read_excluded, read_intervals
from ctreview.formats.pairing import annotations_for, exclusions_for
from ctreview.formats.recordings import read_signal
from ctreview.review.stored import find_review, read_review
from ctreview.scoring.curves import roc
from ctreview.scoring.rules import Rules
from ctreview.scoring.score import Score


@dataclass(frozen=True)
class Glance:
    """The scores are against the original annotations."""

    decided: int = 0
    cases: int | None = None  # not known until the recording has been opened
    auc: float | None = None
    dfi: float | None = None
    remark: str = ""

    @property
    def is_done(self) -> bool:
        return self.decided == self.cases


def survey(recording: Path) -> Glance:
    """What its review last noted; or, if it has none, the scores that opening it would show."""
    try:
        with collect_warnings():  # they are shown when it is opened
            return _noted(recording) or _first_scores(recording)
    except InputError as error:
        return Glance(remark=str(error))


def first_unfinished(recordings: list[Path]) -> Path:
    for recording in recordings:
        with suppress(InputError):  # the list says what is wrong with it
            if not (_noted(recording) or Glance()).is_done:
                return recording
    return recordings[0]


def _noted(recording: Path) -> Glance | None:
    review = find_review(recording)
    noted = read_review(review).settings.get("glance") if review else None
    return Glance(**noted) if noted else None


def _first_scores(recording: Path) -> Glance:
    annotations, exclusions = annotations_for(recording), exclusions_for(recording)
    if annotations is None:
        return Glance(remark="No annotations were found for it.")
    signal = read_signal(recording)
    expert, parameters = read_intervals(annotations, signal=signal), Parameters.calibrated(signal)
    curve = roc(
        signal, expert, parameters, excluded=read_excluded(exclusions, signal) if exclusions else None
    )
    score = Score(detect(signal, parameters).seizures, curve.scores[0].reference, Rules())
    dfi = None if score.warning else score.dfi
    return Glance(auc=curve.auc, dfi=dfi, remark=f"Its annotations are in {annotations.name}.")
