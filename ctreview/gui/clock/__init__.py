"""When the recording began, and correcting that."""
