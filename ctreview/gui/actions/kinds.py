"""What an entry of the table of actions is, and the conditions under which one is offered."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ctreview.formats.recordings.timeline.text import is_timeline
from ctreview.gui.controls import Controls
from ctreview.gui.feed import Feed
from ctreview.review.audit.editor import Editor
from ctreview.scoring.bounds import ALLOWED_WRONG

Run = Callable[[Controls], object]
Condition = Callable[[Feed], bool]


def editing(command: Callable[[Editor], object], *, frame: bool = False) -> Run:
    """With `frame`, the view then goes to the current case."""
    return lambda controls: controls.session.do(command, frame=frame)


def always(feed: Feed) -> bool:
    return True


def when_open(feed: Feed) -> bool:
    return feed.is_open


def sighted(feed: Feed) -> bool:
    """For whatever would give away who proposed a case."""
    return feed.is_open and not feed.view.blind


def with_raters(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and feed.view.sighted.raters)


def in_trace(feed: Feed) -> bool:
    """For what acts on the single case or at the cursor, neither of which the gallery shows."""
    return feed.is_open and feed.view.page is None


def sighted_in_trace(feed: Feed) -> bool:
    return sighted(feed) and in_trace(feed)


def on_page(feed: Feed) -> bool:
    return feed.is_open and feed.view.page is not None


def between_page_and_case(feed: Feed) -> bool:
    return on_page(feed) or (feed.is_open and feed.view.is_visiting)


def has_suggestions(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and feed.view.sighted.open_suggestions)


def has_next_step_of_sample(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open else None
    if seen is None or seen.search or seen.findings.opinion is None:
        return False
    return seen.sample is None or seen.sample.bound is not None or len(seen.sample.wrong) > ALLOWED_WRONG


def can_search(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open else None
    return bool(seen and seen.findings.opinion and not (seen.search or seen.sample))


def is_sampling(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open else None
    return bool(seen and (seen.search or seen.sample))


def is_timeline_open(feed: Feed) -> bool:
    return feed.is_open and is_timeline(feed.view.signal.path or Path())


def can_undo(feed: Feed) -> bool:
    return feed.is_open and feed.view.can_undo


def can_redo(feed: Feed) -> bool:
    return feed.is_open and feed.view.can_redo


def found_here(feed: Feed) -> bool:
    seen = feed.view.sighted if in_trace(feed) else None
    return bool(seen and seen.current is not None and seen.cases.algorithm.counts[seen.current])


def has_case(feed: Feed) -> bool:
    return on_page(feed) or (feed.is_open and feed.view.current_row is not None)


def has_no_list(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and not feed.view.sighted.layers.seizures)


class Action(NamedTuple):
    name: str
    text: str
    run: Run | None = None  # None makes it the switch of the preference of its name
    keys: str = ""  # alternatives, with spaces between
    enabled: Condition = when_open
    tip: str = ""
    short: str = ""  # on a button
    repeats: bool = False  # while its key is held
    on_page: Run | None = None  # what it does in the gallery instead


class Menu(NamedTuple):
    title: str
    entries: "list[Action | Menu | None]"  # None is a separator
