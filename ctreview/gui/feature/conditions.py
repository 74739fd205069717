"""The conditions under which actions are offered, as far as several features share them."""

from ctreview.gui.session.feed import Feed


def always(feed: Feed) -> bool:
    return True


def when_open(feed: Feed) -> bool:
    return feed.is_open


def sighted(feed: Feed) -> bool:
    """Return whether a review is open and not blind, so that who proposed a case may be shown."""
    return feed.is_open and not feed.view.blind


def sighted_or_closed(feed: Feed) -> bool:
    return sighted(feed) or not feed.is_open


def in_trace(feed: Feed) -> bool:
    """Return whether the trace is on show, with its single case and its cursor, and not the gallery."""
    return feed.is_open and feed.view.page is None and not feed.is_editing_edges


def in_edge_mode(feed: Feed) -> bool:
    return feed.is_open and feed.view.page is None and feed.is_editing_edges


def sighted_in_trace(feed: Feed) -> bool:
    return sighted(feed) and in_trace(feed)


def on_page(feed: Feed) -> bool:
    return feed.page is not None


def on_project_page(feed: Feed) -> bool:
    return feed.project_page is not None
