"""Judging detections against annotations."""
