"""From a path to an open review: which review it is, its lists, and growth."""
