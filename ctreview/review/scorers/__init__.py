"""Several people's answers on one session: how well they agree, and their consensus."""
