"""An animal's further channels: which they are, how they are shown, and what they say of a case."""
