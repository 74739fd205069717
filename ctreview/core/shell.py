"""Writing a flag so that it can be pasted into a shell."""

import re
import shlex
import sys

_BARE = re.compile(r"[\w+=:./-]+")
_LIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!]')


def flag(name: str, value: object) -> str:
    """Return the flag with its value. Put no full stop after it, since that would be pasted too.

    Args:
        name: The flag, with its dashes.
        value: What the program should receive.

    Example:
        >>> flag("--animal", "rat 3")
        '--animal "rat 3"'
    """
    text = str(value)
    joint = "=" if text.startswith("-") else " "  # or the value would be taken for a flag
    if not _BARE.fullmatch(text):
        text = quoted_for_windows(text) if sys.platform == "win32" else _quoted_for_posix(text)
    return f"{name}{joint}{text}"


def quoted_for_windows(text: str) -> str:
    """Return the text in double quotes. A quote in it is doubled, and so are backslashes before a quote."""
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
    return f'"{escaped}"'


def _quoted_for_posix(text: str) -> str:
    return shlex.quote(text) if _LIVE_IN_DOUBLE_QUOTES.search(text) else f'"{text}"'
