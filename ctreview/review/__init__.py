"""The review: its intervals, its log of edits, and the cases to decide."""
