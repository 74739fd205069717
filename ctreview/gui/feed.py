"""All that a widget has of the open recording: a view to draw, and a way to ask for changes."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.detection.interface import DetectorParameters
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.view import AuditView

Command = Callable[[Editor], object]
PageCommand = Callable[[Gallery], object]


class Feed(QObject):
    """The session fills it in, and carries out what is asked."""

    leaving = pyqtSignal()  # the recording on show is about to go
    opened = pyqtSignal()  # another is on show; `changed` follows
    changed = pyqtSignal(object)  # a Change
    moved = pyqtSignal()  # the reviewer went to a case, which the viewer should frame
    wanted_changed = pyqtSignal()
    refused = pyqtSignal(str)
    saved = pyqtSignal(bool)

    command_asked = pyqtSignal(object, bool)
    page_command_asked = pyqtSignal(object)
    parameters_asked = pyqtSignal(object, bool)
    preset_asked = pyqtSignal(str)
    detector_asked = pyqtSignal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_open = self.has_video = False
        self.view: AuditView
        self.wanted: DetectorParameters  # those that the controls show; the view may not have caught up
        self.preset: str | None = None  # their name, if they have one

    def on_change(self, kinds: Change, redraw: Callable[[], object]) -> None:
        self.changed.connect(lambda change: redraw() if change & kinds else None)

    def do(self, command: Command, *, frame: bool = False) -> None:
        """Ask for an edit, or a move between cases. With `frame`, the viewer follows."""
        self.command_asked.emit(command, frame)

    def browse(self, command: PageCommand) -> None:
        """The same for the gallery."""
        self.page_command_asked.emit(command)

    def change_settings(self, **changes: Any) -> None:
        self.do(lambda editor: editor.audit.change_settings(**changes), frame="arrangement" in changes)

    def set_parameters(self, parameters: DetectorParameters, *, preview: bool = False) -> None:
        """A `preview` is for a drag: one quick detection follows another, each with the latest values."""
        self.parameters_asked.emit(parameters, preview)
