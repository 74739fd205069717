"""Colours: light and dark, the paper's and a palette for colour-blind readers."""

from dataclasses import dataclass
from functools import cache

from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QWidget


@dataclass(frozen=True, eq=False)
class Theme:
    window: QColor
    paper: QColor  # behind traces, tables and fields
    lane: QColor
    ink: QColor
    faint: QColor  # secondary text
    rule: QColor  # grid lines and borders
    trace: QColor
    accent: QColor
    caution: QColor  # as text
    caution_paper: QColor
    classes: dict[str, QColor]  # TP, FP, TN and FN
    alpha: QColor
    beta: QColor
    onset: QColor
    offset: QColor
    artefact: QColor
    unsure: QColor

    def palette(self) -> QPalette:
        role, button = QPalette.ColorRole, mix(self.window, self.ink if self.is_dark else self.paper, 0.1)
        palette = QPalette(button, self.window)
        for roles, colour in (
            ((role.Window,), self.window),
            ((role.Base, role.ToolTipBase), self.paper),
            ((role.AlternateBase,), mix(self.paper, self.window, 0.5)),
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), self.ink),
            ((role.Highlight, role.Link), self.accent),
            ((role.HighlightedText,), text_on(self.accent)),
            ((role.PlaceholderText,), self.faint),
        ):
            for each in roles:
                palette.setColor(each, colour)
        for each in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, mix(self.window, self.ink, 0.4))
        return palette

    @property
    def discharge(self) -> QColor:
        return mix(self.paper, self.faint, 0.35)

    @property
    def is_dark(self) -> bool:
        return _is_dark(self.window)


_NEUTRALS = "window paper lane ink faint rule trace accent caution caution_paper"
_LIGHT = "#f2f3f5 #ffffff #f4f5f7 #1b1f24 #5b6470 #dde0e5 #1f2d3d #1f6feb #9a4a00 #fff4d6"
_DARK = "#25282e #16181c #3d424b #e4e7eb #9ba4b0 #343942 #c9d5e3 #5ba3ff #ffc266 #453818"
_MEANINGS = "TP FP TN FN alpha beta onset offset artefact unsure"
_PAPER = "#d62728 #000000 #2ca02c #ff9410 #e03131 #2ca02c #ff9410 #9b51e0 #ff7fbf #8793a6"
_OKABE_ITO = "#d55e00 #000000 #56b4e9 #f0e442 #d55e00 #2f9bdb #e69f00 #009e73 #cc79a7 #8793a6"


@cache
def make_theme(dark: bool, colour_blind: bool) -> Theme:
    values = f"{_DARK if dark else _LIGHT} {_OKABE_ITO if colour_blind else _PAPER}"
    colours = dict(zip(f"{_NEUTRALS} {_MEANINGS}".split(), map(QColor, values.split()), strict=True))
    classes = {name: colours.pop(name) for name in ("TP", "FP", "TN", "FN")}
    if dark:
        classes["FP"] = colours["ink"]  # the paper's black would vanish
    return Theme(classes=classes, **colours)


def theme_of(widget: QWidget) -> Theme:
    """Return the light or the dark theme, whichever a widget has, where no preferences are at hand."""
    return make_theme(_is_dark(widget.palette().window().color()), False)


def _is_dark(colour: QColor) -> bool:
    return colour.lightness() < 128


def mix(base: QColor, tint: QColor, share: float) -> QColor:
    channels = zip(base.getRgb()[:3], tint.getRgb()[:3], strict=True)
    return QColor(*(round(a + (b - a) * share) for a, b in channels))


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def text_on(colour: QColor) -> QColor:
    brightness = 0.299 * colour.red() + 0.587 * colour.green() + 0.114 * colour.blue()
    return QColor("#111111" if brightness > 140 else "#ffffff")
