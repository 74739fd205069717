"""Finding one's way in a long recording."""
