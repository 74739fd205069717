"""What a review holds: marks in tracks, the edits that change them, and their log."""
