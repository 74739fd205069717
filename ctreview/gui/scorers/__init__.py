"""Two scorers: their own reviews, their agreement and their consensus."""
