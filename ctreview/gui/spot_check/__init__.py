"""The spot check: marking the seizures in random stretches, without the list."""
