"""Opening recordings, folders and lists, and following a timeline as it grows."""
