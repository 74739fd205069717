"""All that a widget has of the open recording: a view to draw, and named commands to send."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.core.intervals import Intervals
from ctreview.detection.interface import DetectorParameters
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Edge, Span
from ctreview.review.audit.page_view import PageView
from ctreview.review.audit.view import AuditView
from ctreview.review.montage.shown import ShownMontage
from ctreview.review.states import set_state


class Feed(QObject):
    """A widget's only link to the review. The session fills in its view, and carries out its commands."""

    leaving = pyqtSignal()  # the recording on show is about to go
    opened = pyqtSignal()  # another is on show; `changed` follows
    changed = pyqtSignal(object)  # a Change
    project_page_changed = pyqtSignal()
    moved = pyqtSignal()  # the reviewer went to a case, which the viewer should frame
    wanted_changed = pyqtSignal()
    refused = pyqtSignal(str)
    saved = pyqtSignal(bool)

    parameters_asked = pyqtSignal(object, bool)
    preset_asked = pyqtSignal(str)
    type_asked = pyqtSignal(str)
    detector_asked = pyqtSignal(object)
    order_asked = pyqtSignal(str)  # of the project's queue

    def __init__(self, do: Callable[..., None], browse: Callable[..., None], parent: QObject) -> None:
        super().__init__(parent)
        self._do = do
        self._browse = browse
        self.is_open = self.has_video = False
        self.is_editing_edges = False
        self.view: AuditView
        self.project_page: PageView | None = None  # while the project's gallery is on show, and no recording
        self.project_order = ""
        self.sessions_to_come = 0  # to that gallery
        self.wanted: DetectorParameters  # those that the controls show; the view may not have caught up
        self.preset: str | None = None  # their name, if they have one

    @property
    def page(self) -> PageView | None:
        """The page of whichever gallery is on show."""
        return self.view.page if self.is_open else self.project_page

    def on_change(self, kinds: Change, redraw: Callable[[], object]) -> None:
        self.changed.connect(lambda change: redraw() if change & kinds else None)

    # The commands. None hands the editor, the audit or the review to its caller.

    def go_to_row(self, row: int) -> None:
        self._do(lambda editor: editor.go_to_row(row), frame=True)

    def pick(self, time_s: float, *, excluded_first: bool) -> None:
        self._do(lambda editor: editor.pick(time_s, excluded_first=excluded_first))

    def move_edge(self, edge: Edge, time_s: float, target: Span) -> None:
        self._do(lambda editor: editor.move_edge(edge, time_s, target))

    def add_seizure(self, onset_s: float, offset_s: float) -> None:
        self._do(lambda editor: editor.add(onset_s, offset_s))

    def exclude(self, onset_s: float, offset_s: float) -> None:
        self._do(lambda editor: editor.exclude(Intervals([onset_s], [offset_s])))

    def set_state(self, onset_s: float, offset_s: float, state: str) -> None:
        self._do(lambda editor: set_state(editor, onset_s, offset_s, state))

    def show_montage(self, montage: ShownMontage) -> None:
        self._do(lambda editor: editor.audit.take_montage(montage))

    def close_gallery(self) -> None:
        self._browse(lambda gallery: gallery.close())

    def resize_page(self, size: int) -> None:
        self._browse(lambda gallery: gallery.resize(size))

    def switch_mark(self, position: int) -> None:
        self._browse(lambda gallery: gallery.switch_mark(position))

    def move_edge_in_tile(self, position: int, edge: Edge, time_s: float, target: Span) -> None:
        self._browse(lambda gallery: gallery.move_edge(position, edge, time_s, target))

    def change_settings(self, **changes: Any) -> None:
        self._do(lambda editor: editor.audit.change_settings(**changes), frame="arrangement" in changes)

    def set_parameters(self, parameters: DetectorParameters, *, preview: bool = False) -> None:
        """Detect again. With `preview`, for a drag, quick detections follow the latest values."""
        self.parameters_asked.emit(parameters, preview)
