"""Proposing states of vigilance from the EEG and the EMG."""
