"""The actions that open recordings and lists, and those that concern no one recording."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMenu

from ctreview.core.sample_cache import cache_size_bytes, clear_cache
from ctreview.formats.recordings.timeline.text import is_timeline
from ctreview.gui.feature.actions import Action, Actions, Menu, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import always
from ctreview.gui.feature.menus import Menus
from ctreview.gui.opening.opener import Opener
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.worker import Worker

_RECENT = Menu("recent", "Open &recent", [])  # filled as it opens


class OpeningFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self.opener = Opener(self._session, self._state.preferences, self._window)
        self.opener.noticed.connect(self.noticed)

    def actions(self) -> Actions:
        return {
            Section.OPEN: [
                Action(
                    "open", "&Open a recording…", self.opener.choose_recording, "Ctrl+O", always, short="Open"
                ),
                Action("open_folder", "Open a &folder…", self.opener.choose_folder, "Ctrl+Shift+O", always),
                _RECENT,
                Action(
                    "demo", "Open the &demo", self.opener.open_demo, "", always, "Three simulated recordings"
                ),
            ],
            Section.IMPORT: [
                Action("channel", "&Channel, unit and gain…", self.opener.choose_channel),
                Action(
                    "import",
                    "&Import annotations…",
                    self.opener.choose_annotations,
                    "Ctrl+I",
                    short="Import annotations…",
                ),
                Action(
                    "take_in_reviews",
                    "Take in the files' reviews",
                    self.opener.follower.take_in_reviews,
                    enabled=is_timeline_open,
                ),
            ],
            Section.QUIT: [Action("clear_cache", "Clear the cache", self.clear_cache, enabled=always)],
        }

    def add_widgets(self, menus: Menus) -> None:
        recent = menus.by_title[_RECENT.title]
        recent.aboutToShow.connect(partial(self._list_recent, recent))

    def workers(self) -> list[Worker]:
        return [self.opener.follower.worker]

    def clear_cache(self) -> None:
        before = cache_size_bytes()
        clear_cache()
        freed_mb = (before - cache_size_bytes()) / 1e6
        self._session.said.emit(f"Freed {freed_mb:,.0f} MB. What open recordings use goes when they close.")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._state.preferences.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(self.opener.open_recent, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)


def is_timeline_open(feed: Feed) -> bool:
    return feed.is_open and is_timeline(feed.view.signal.path or Path())
