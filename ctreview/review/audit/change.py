"""What has changed in an audit, so that a widget redraws only for what it shows."""

from enum import Flag, auto


class Change(Flag):
    NOTHING = 0
    LOG = auto()  # an edit, an undo or a redo, from here or from another program
    FINDINGS = auto()
    SETTINGS = auto()
    SELECTION = auto()
    JUMP = auto()  # the selection went elsewhere by itself, and the viewer should follow
    LEARNED = auto()
    MONTAGE = auto()
    CONTENT = LOG | FINDINGS | SETTINGS  # anything but a move between cases
    EVERYTHING = CONTENT | SELECTION | LEARNED | MONTAGE
