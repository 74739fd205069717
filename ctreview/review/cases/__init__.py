"""The cases to decide, their verdicts and their order."""
