"""Installed fonts for the characters that matplotlib's own lacks, such as Chinese, Japanese and Korean."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_USUAL_FAMILY = "DejaVu Sans"
_NORMAL_WEIGHT = 400


def add_fallback_fonts(figure: Figure) -> None:
    for text in figure.findobj(Text):
        families = [family_with(each) for each in text.get_text() if not each.isascii()]
        if fallbacks := [each for each in dict.fromkeys(families) if each not in (None, _USUAL_FAMILY)]:
            text.set_fontfamily([_USUAL_FAMILY, *filter(None, fallbacks), "sans-serif"])


@cache
def family_with(character: str) -> str | None:
    """Return an installed font that can draw the character, or None."""
    for entry in _candidates():
        with suppress(OSError, RuntimeError):  # a font may have been removed, or be of a kind that fails
            font = FT2Font(entry.fname)
            if font.scalable and font.get_char_index(ord(character)):
                return entry.name
    return None


@cache
def _candidates() -> list[font_manager.FontEntry]:
    """List the usual font and then the others, plainest first, without those that have only boxes."""
    entries = [each for each in font_manager.fontManager.ttflist if "lastresort" not in _plain(each.name)]
    return sorted(
        entries,
        key=lambda each: (
            each.name != _USUAL_FAMILY,
            each.style != "normal",
            each.weight != _NORMAL_WEIGHT,
            "sans" not in _plain(each.name),
            each.name,
        ),
    )


def _plain(name: str) -> str:
    return name.lower().replace(" ", "")
