"""The base class of the window's features, and what each is given to work with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import InputError
from ctreview.gui.feature.actions import Actions, Override
from ctreview.gui.feature.menus import Menus
from ctreview.gui.session.session import WindowSession
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.widgets.asking import tell
from ctreview.gui.widgets.docks import Docks
from ctreview.gui.widgets.worker import Worker

AnyFeature = TypeVar("AnyFeature", bound="Feature")


@dataclass(frozen=True)
class WindowParts:
    window: QWidget
    session: WindowSession
    canvas: Canvas
    docks: Docks
    features: "list[Feature]" = field(default_factory=list)

    def feature(self, kind: type[AnyFeature]) -> AnyFeature:
        """Return the window's feature of that class. Features are built in the order of `FEATURES`."""
        return next(each for each in self.features if isinstance(each, kind))


class Commands(QObject):
    """Methods that act on the open review. Unlike a widget, they may use the session."""

    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts.window)
        self._parts = parts
        self._window = parts.window
        self._session = parts.session
        self._state = parts.canvas.state

    def _do_on_this_review(self) -> Callable[..., None]:
        """Return the session's `do`, bound to the review now on show. Take it before a question or a job."""
        return partial(self._session.do, handle=self._session.handle)

    def _tell(self, error: InputError) -> None:
        tell(self._window, "That could not be done.", str(error))


class Feature(Commands):
    """Commands with their actions and panels. The window builds each one in `shell.features.FEATURES`."""

    noticed = pyqtSignal(object)  # a Notice, for the strip above the viewer

    def actions(self) -> Actions:
        """Return the feature's entries, by the section of the menus that they go in."""
        return {}

    def overrides(self) -> list[Override]:
        """Return what other features' actions do while this feature's mode is on."""
        return []

    def add_widgets(self, menus: Menus) -> None:
        """Build the feature's panels, now that every feature's actions exist."""

    def workers(self) -> list[Worker]:
        """Return the feature's own threads, which the window waits for and closes."""
        return []
