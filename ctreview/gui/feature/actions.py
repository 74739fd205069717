"""What an action is, and the sections of the menus that it can go in."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from ctreview.gui.feature.conditions import when_open
from ctreview.gui.session.feed import Feed

Condition = Callable[[Feed], bool]


class Section(Enum):
    """A part of a menu between two separators. Menus and sections stand in this order."""

    OPEN = "&File", "open"
    IMPORT = "&File", "import"
    EXPORT = "&File", "export"
    QUIT = "&File", "quit"
    UNDO = "&Edit", "undo"
    EDGES = "&Edit", "edges"
    INTERVALS = "&Edit", "intervals"
    MOVE = "&View", "move"
    BANDS = "&View", "bands"
    APPEARANCE = "&View", "appearance"
    THRESHOLDS = "&Detect", "thresholds"
    PARAMETER_SETS = "&Detect", "parameter sets"
    SLEEP = "&Detect", "sleep"
    DECIDE = "&Review", "decide"
    PAGES = "&Review", "pages"
    RATERS = "&Review", "raters"
    SCORERS = "&Review", "scorers"
    REVIEWER = "&Review", "reviewer"
    PROJECT = "&Project", "work"
    PROJECT_SET_UP = "&Project", "set up"
    PROJECT_SCORING = "&Project", "scoring"
    PLAY = "Vide&o", "play"
    PLAYHEAD_EDGES = "Vide&o", "edges"
    PICTURE = "Vide&o", "picture"
    VIDEO_CLOCK = "Vide&o", "clock"
    CLIP = "Vide&o", "clip"
    ANALYSE = "&Analyse", "analyse"
    HELP = "&Help", "help"

    @property
    def menu_title(self) -> str:
        return self.value[0]


class Action(NamedTuple):
    """An entry of a menu, with its key and its line of help."""

    name: str
    text: str
    run: Callable[[], object] | None = None  # None makes it the switch of the preference of its name
    keys: str = ""  # alternatives, with spaces between
    enabled: Condition = when_open
    tip: str = ""
    short: str = ""  # on a button
    repeats: bool = False  # while its key is held
    checked: Condition | None = None
    after: str = ""  # the name of an earlier feature's entry that it follows; otherwise it comes last


class Menu(NamedTuple):
    """A submenu."""

    name: str
    title: str
    entries: list[Action]
    after: str = ""


class Override(NamedTuple):
    """What another feature's action does instead while a mode, such as the gallery, is on."""

    name: str
    run: Callable[[], object] | None  # None withholds the action, whatever other modes say
    when: Condition


Actions = dict[Section, list[Action | Menu]]
