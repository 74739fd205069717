"""The keys of the gallery."""

from collections.abc import Callable

from PyQt6.QtWidgets import QWidget

from ctreview.core.timetext import format_time
from ctreview.core.words import counted
from ctreview.gui.commands.base import Commands
from ctreview.gui.session import Session
from ctreview.gui.viewer.state import ViewerState
from ctreview.review.assist.search import Search, searches_of
from ctreview.review.audit.editor import Span
from ctreview.review.audit.gallery import Gallery

_DONE = {"accept": "Accepted", "reject": "Rejected", "unsure": "Left unsure:"}


class PagingCommands(Commands):
    def __init__(
        self, session: Session, state: ViewerState, window: QWidget, columns: Callable[[], int]
    ) -> None:
        super().__init__(session, state, window)
        self._columns = columns

    def switch(self) -> None:
        """Between the gallery and the single case."""
        if self._session.feed.view.page:
            self._session.browse(Gallery.close)
            self._state.frame_selection()
        else:
            self._session.browse(self.open)

    def open(self, gallery: Gallery) -> None:
        gallery.size = self._state.preferences.page_size
        gallery.open()

    def visit_or_return(self) -> None:
        if self._session.feed.view.page is None:
            self._session.browse(Gallery.open)
            return
        visited: list[Span] = []
        self._session.browse(lambda gallery: visited.append(gallery.visit()))
        for span_s in visited:
            self._state.viewport.frame(*(self._session.feed.view.focus_s or span_s))

    def move(self, columns: int, rows: int) -> None:
        step = columns + rows * self._columns()
        self._session.browse(lambda gallery: gallery.put_cursor(gallery.page.cursor + step))

    def turn(self, step: int) -> None:
        self._session.browse(lambda gallery: gallery.turn(step))

    def mark(self) -> None:
        self._session.browse(Gallery.switch_mark)

    def decide(self, verdict: str) -> None:
        def decide(gallery: Gallery) -> None:
            search, marked = gallery.search, len(gallery.page.marked)
            count = gallery.decide_rest(verdict)
            if search is None:
                again = f" The {counted(marked, 'odd one')} will come again at the end." if marked else ""
                self._session.said.emit(f"{_DONE[verdict]} {counted(count, 'case')}.{again}")
            elif gallery.search is None:
                self._tell_result(searches_of(self._session.audit.review.stored)[-1])

        self._session.browse(decide)

    def _tell_result(self, search: Search) -> None:
        times = [
            format_time(search.spans_s[position][0], self._state.clock_start, 0) for position in search.found
        ]
        where = (
            f" They begin in the stretches at {', '.join(times)}; marking has added none to the list."
            if times
            else ""
        )
        self._session.cautioned.emit(f"The search is done: {search.describe()}.{where}")
