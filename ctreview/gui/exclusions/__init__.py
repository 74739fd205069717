"""Importing and proposing spans to exclude."""
