"""Signals, intervals and the small tools that every other layer shares."""
