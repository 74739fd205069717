"""The choice of a detector, its settings and the rules of scoring."""
