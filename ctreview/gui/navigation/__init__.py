"""Moving about in the viewer, and choosing what it shows."""
