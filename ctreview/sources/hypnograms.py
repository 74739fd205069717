"""The states that the lists named after a recording give it."""

from contextlib import suppress
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations import read_hypnogram
from ctreview.formats.annotations.epochs import EpochLengthNeeded
from ctreview.formats.annotations.hypnograms import StatesUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.sources.file_lists import states_of_files
from ctreview.sources.pairing import hypnogram_for
from ctreview.sources.source import Source


def listed_states(source: Source, signal: Signal) -> Intervals:
    """Return the states in the recording's hypnogram, or else in its list of sleep, if that names any.

    A list that cannot be read gives none, since seizures can be counted without them.
    """
    try:
        if source.pairs_by_name and (path := hypnogram_for(source.path)):
            return _load(path, signal, source.choices_for_exclusions(path))
    except (StatesUnclear, EpochLengthNeeded) as question:
        warn(f"The hypnogram is left out. {question.problem} Answer that in File > Import a hypnogram.")
        return NO_INTERVALS
    except InputError as error:
        warn(f"The hypnogram is left out. {error}")
        return NO_INTERVALS
    # Whatever is wrong with a list of excluded spans is said when it is read as that.
    with suppress(InputError), collect_warnings():
        if path := source.find_exclusions():
            return _load(path, signal, source.choices_for_exclusions(path))
    return NO_INTERVALS


def _load(path: Path, signal: Signal, choices: AnnotationChoices) -> Intervals:
    if isinstance(signal, TimelineSignal) and signal.is_from(path):
        return states_of_files(signal, choices)
    return read_hypnogram(path, signal, choices)
