"""Small helpers for messages."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 seizure`, `2 seizures`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
