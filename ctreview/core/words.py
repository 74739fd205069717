"""Small helpers for messages."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return a count with its noun, such as `1 seizure` or `2 seizures`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
