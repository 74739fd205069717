"""An open review seen against the detector, and what the reviewer can do with it."""
