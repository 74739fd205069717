"""Settling a group by a sample."""
