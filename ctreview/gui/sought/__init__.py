"""Choosing the detector by what the researcher is looking for."""
