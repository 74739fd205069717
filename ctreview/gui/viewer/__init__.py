"""The trace, its lanes and the overview strip."""
