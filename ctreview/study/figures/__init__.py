"""The figures of the studies, each with its caption and its numbers."""
