"""The two detectors, their parameters and their calibration."""
