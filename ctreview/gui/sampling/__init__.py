"""Settling a group by a sample, and searching for missed seizures."""
