"""Measuring a signal in short frames, a chunk at a time: what ctreview's own detectors share."""
