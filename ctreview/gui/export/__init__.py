"""Saving exports, pictures and clips."""
