"""Further people's lists, and how well they agree."""
