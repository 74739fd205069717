"""Writing a flag so that it can be pasted into a shell."""

import re
import shlex

_BARE = re.compile(r"[\w+=:./-]+")
_LIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!]')


def flag(name: str, value: object) -> str:
    """Return the flag with its value. Put no full stop after it, since that would be pasted too.

    Double quotes come first, since Windows' command prompt knows no others.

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
        text = shlex.quote(text) if _LIVE_IN_DOUBLE_QUOTES.search(text) else f'"{text}"'
    return f"{name}{joint}{text}"
