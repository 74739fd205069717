"""Proposing states of vigilance from the EEG and the EMG."""

from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.sleep.staging import propose_states


def propose_sleep(signal: Signal) -> Intervals:
    """Propose the bouts of NREM from the EEG alone."""
    return propose_states(signal)
