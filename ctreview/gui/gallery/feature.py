"""The keys of the gallery."""

from collections.abc import Callable
from functools import partial

from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Override, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import on_page
from ctreview.gui.feature.menus import Menus
from ctreview.gui.gallery.panel import GalleryPanel
from ctreview.gui.session.feed import Feed
from ctreview.review.audit.editor import Span
from ctreview.review.audit.paging import Paging

_DONE = {"accept": "Accepted", "reject": "Rejected", "unsure": "Left unsure:"}


class GalleryFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.PAGES: [
                Action(
                    "gallery",
                    "&Gallery",
                    self.switch,
                    "G",
                    short="Gallery (G)",
                    tip="A page of cases at once, or one by one",
                    checked=on_page,
                ),
                Action(
                    "open_case",
                    "Open the case, or return to its page",
                    self.visit_or_return,
                    "Return Enter",
                    between_page_and_case,
                ),
            ]
        }

    def overrides(self) -> list[Override]:
        on_a_page: dict[str, Callable[[], object]] = {
            **{verdict: partial(self.decide, verdict) for verdict in _DONE},
            "mark": self.mark,
            "next": partial(self.move, 0, 1),
            "previous": partial(self.move, 0, -1),
            "left": partial(self.move, -1, 0),
            "right": partial(self.move, 1, 0),
            "page_back": partial(self.turn, -1),
            "page_on": partial(self.turn, 1),
        }
        return [Override(name, run, on_page) for name, run in on_a_page.items()]

    def add_widgets(self, menus: Menus) -> None:
        self.panel = GalleryPanel(self._state, menus.actions)

    def switch(self) -> None:
        """Switch between the gallery and the single case."""
        if self._session.feed.view.page:
            self._session.browse(Paging.close)
            self._state.frame_selection()
        else:
            self._session.browse(self.open)

    def open(self, gallery: Paging) -> None:
        gallery.size = self._state.preferences.page_size
        gallery.open()

    def visit_or_return(self) -> None:
        if self._session.feed.view.page is None:
            self._session.browse(Paging.open)
            return
        visited: list[Span] = []
        self._session.browse(lambda gallery: visited.append(gallery.visit().span_s))
        for span_s in visited:
            self._state.viewport.frame(*(self._session.feed.view.focus_s or span_s))

    def move(self, columns: int, rows: int) -> None:
        step = columns + rows * self.panel.tiles.grid.columns
        self._session.browse(lambda gallery: gallery.put_cursor(gallery.page.cursor + step))

    def turn(self, step: int) -> None:
        self._session.browse(lambda gallery: gallery.turn(step))

    def mark(self) -> None:
        self._session.browse(Paging.switch_mark)

    def decide(self, verdict: str) -> None:
        def decide(gallery: Paging) -> None:
            marked = len(gallery.page.marked)
            count = gallery.decide_rest(verdict)
            again = f" The {counted(marked, 'odd one')} will come again at the end." if marked else ""
            self._session.said.emit(f"{_DONE[verdict]} {counted(count, 'case')}.{again}")

        self._session.browse(decide)


def between_page_and_case(feed: Feed) -> bool:
    return feed.is_open and (on_page(feed) or feed.view.is_visiting)
