"""The question of what is sought, and the menu that changes the answer."""

from functools import partial

from ctreview.detection.framing.thinning import is_fast_enough
from ctreview.detection.parameter_set import presets
from ctreview.detection.sought import SOUGHT
from ctreview.gui.feature.actions import Action, Actions, Menu, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.notices import Notice, Offer


class SoughtFeature(Feature):
    def actions(self) -> Actions:
        entries = [
            Action(
                f"seek {key}",
                sought.title,
                partial(self.seek, key),
                enabled=sighted,
                checked=partial(is_sought, key),
            )
            for key, sought in SOUGHT.items()
        ]
        return {Section.THRESHOLDS: [Menu("seek", "&Look for", entries)]}

    def question(self) -> Notice | None:
        """Return the question, while a review with no list has neither a decision nor a chosen detector."""
        feed = self._session.feed
        view = feed.view
        if view.sighted is None or view.sought or view.sighted.people or view.progress[0] or view.can_undo:
            return None
        if feed.preset != next(iter(presets())) or not is_fast_enough(view.signal):
            return None
        offers = [Offer(sought.short_title, partial(self.seek, key)) for key, sought in SOUGHT.items()]
        return Notice("What are you looking for? Your answer picks the detector.", offers, is_warning=False)

    def seek(self, key: str) -> None:
        feed = self._session.feed
        feed.change_settings(sought=key)
        self._session.detecting.seek(SOUGHT[key].preset)


def is_sought(key: str, feed: Feed) -> bool:
    return feed.is_open and feed.view.sought == key
