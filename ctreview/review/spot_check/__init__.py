"""The spot check of a result: drawing stretches, marking what is truly in them, and what that shows."""
