"""Audit seizure annotations against a critical-transition detector."""
