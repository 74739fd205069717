"""Taking or refusing the proposed edges, and the keys of the edge mode."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ctreview.core.words import counted
from ctreview.gui.edges.panel import EdgePanel
from ctreview.gui.edges.state import EdgeMode
from ctreview.gui.feature.actions import Action, Actions, Override, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import in_edge_mode, on_page, sighted
from ctreview.gui.feature.menus import Menus
from ctreview.gui.session.feed import Feed
from ctreview.review.audit.edges import EdgeEditor
from ctreview.review.audit.editor import NUDGE_S, Editor
from ctreview.review.cases.verdicts import CHECK_EDGES
from ctreview.review.storage.settings import ALL

_ZOOM = 1.5


class EdgesFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self.mode = EdgeMode(self)
        self._session.feed.moved.connect(partial(self.mode.choose, "onset"))

    def actions(self) -> Actions:
        return {
            Section.EDGES: [
                Action(
                    "edge_mode",
                    "&Edge mode",
                    self.switch_mode,
                    "E",
                    tip="The onset and the offset magnified, to step them spike by spike",
                    short="Edges (E)",
                    checked=in_edge_mode,
                ),
                Action(
                    "take_proposed_edges",
                    "Take the &proposed edges",
                    partial(self._edit, EdgeEditor.take_proposed),
                    "W",
                    has_train,
                ),
                Action(
                    "take_all_proposed_edges",
                    "Take the proposed edges for all on show",
                    self.take_all_proposed,
                    "Shift+E",
                    sighted,
                ),
                Action(
                    "keep_edges",
                    "&Keep the edges as they are",
                    partial(self._edit, EdgeEditor.keep),
                    "K",
                    has_misfit,
                ),
                Action(
                    "show_misfits", "Show the edges to check", self.show_misfits, enabled=has_edges_to_check
                ),
            ]
        }

    def overrides(self) -> list[Override]:
        in_the_mode: dict[str, Callable[[], object]] = {
            "left": partial(self.step, -1),
            "right": partial(self.step, 1),
            "nudge_earlier": partial(self.nudge, -1),
            "nudge_later": partial(self.nudge, 1),
            "mark": self.mode.switch_edge,
            "open_case": self.confirm,
            "zoom_in": partial(self.mode.zoom, _ZOOM),
            "zoom_out": partial(self.mode.zoom, 1 / _ZOOM),
            "cancel": self.switch_mode,
        }
        return [Override(name, run, in_edge_mode) for name, run in in_the_mode.items()]

    def add_widgets(self, menus: Menus) -> None:
        self.panel = EdgePanel(self._state, self.mode, menus.actions)

    def switch_mode(self) -> None:
        feed = self._session.feed
        feed.is_editing_edges = not in_edge_mode(feed)
        if feed.view.page:
            feed.close_gallery()
        self._session.do(lambda editor: editor.go_to(editor.audit.selection.current), frame=True)

    def step(self, direction: int) -> None:
        edge = self.mode.edge
        self._session.do(lambda editor: EdgeEditor(editor).step(edge, direction))

    def nudge(self, direction: int) -> None:
        edge = self.mode.edge
        self._session.do(lambda editor: editor.nudge(direction * NUDGE_S, edge))

    def confirm(self) -> None:
        def confirm(editor: Editor) -> None:
            if not EdgeEditor(editor).confirm_and_go_on():
                self._session.said.emit("That was the last case on show.")

        self._session.do(confirm, frame=True)

    def take_all_proposed(self) -> None:
        def take(editor: Editor) -> None:
            count = EdgeEditor(editor).take_proposed_on_show()
            self._session.said.emit(f"Took the proposed edges for {counted(count, 'case')}.")

        self._session.do(take, frame=True)

    def show_misfits(self) -> None:
        feed = self._session.feed
        feed.change_settings(arrangement=replace(feed.view.arrangement, kind=ALL, status=CHECK_EDGES))

    def _edit(self, command: Callable[[EdgeEditor], object]) -> None:
        self._session.do(lambda editor: command(EdgeEditor(editor)), frame=True)


def has_train(feed: Feed) -> bool:
    return feed.is_open and not on_page(feed) and bool(feed.view.trains)


def has_misfit(feed: Feed) -> bool:
    return feed.is_open and not on_page(feed) and feed.view.misfit is not None


def has_edges_to_check(feed: Feed) -> bool:
    return sighted(feed) and feed.view.edges_to_check > 0
