"""What the reviewer may see of a gallery's page."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from ctreview.review.audit.editor import Span
from ctreview.review.audit.paging import PageSlot, Paging, TileSource
from ctreview.review.audit.settling import SampleProgress

# In blind review, "added" would tell who proposed the case.
BLIND_STATUSES = {"accepted": "seizure", "edited": "seizure", "added": "seizure", "rejected": "no seizure"}


class Tile(NamedTuple):
    """A case on a page of the gallery."""

    source: TileSource
    span_s: Span
    edges: tuple[Span, ...] = ()  # of its reviewed intervals, or of what accepting would add
    detected: tuple[Span, ...] = ()  # empty in blind review, as is `kind`
    kind: str = ""
    status: str = ""  # empty while it is to do
    is_marked: bool = False
    was_odd: bool = False  # on an earlier page

    @property
    def duration_s(self) -> float:
        """The time that accepting would count. The case itself may reach further."""
        return sum(offset_s - onset_s for onset_s, offset_s in self.edges or [self.span_s])


class PageView(NamedTuple):
    tiles: list[Tile]
    cursor: int
    size: int
    first: int
    total: int
    rest: int  # how many one key would decide
    following: Callable[[], list[Tile]]  # those of the next page, to draw ahead
    blind: bool
    progress: tuple[int, int]  # how many cases are decided, and how many there are
    sample: SampleProgress | None
    standing: str  # of the learning


def view_of_page(gallery: Paging) -> PageView:
    page = gallery.page
    blind = gallery.blind
    tiles = [
        _tile(gallery, slot, blind)._replace(
            is_marked=position in page.marked, was_odd=position in page.returned
        )
        for position, slot in enumerate(page.slots)
    ]
    return PageView(
        tiles,
        page.cursor,
        gallery.size,
        page.first,
        page.total,
        sum(map(gallery.is_among_the_rest, range(len(tiles)))),
        cache(lambda: [_tile(gallery, slot, blind) for slot in gallery.following()]),
        blind,
        gallery.progress,
        gallery.settling.progress if gallery.is_sampling else None,
        "" if blind else gallery.learned,
    )


def _tile(gallery: Paging, slot: PageSlot, blind: bool) -> Tile:
    source = gallery.source_of(slot)
    case = gallery.case_in(slot)
    if case is None:
        return Tile(source, slot.span_s, status="gone")
    audit = gallery.audit_of(slot)
    edges = tuple(audit.verdicts.edges(case))
    status = audit.verdicts.shown_status(case)
    status = "" if status == "to do" else status
    span_s = audit.cases.spans[case]
    if blind:
        span_s = (edges[0][0], edges[-1][1]) if edges else span_s
        return Tile(source, span_s, edges, status=BLIND_STATUSES.get(status, status))
    return Tile(
        source, span_s, edges, tuple(audit.cases.algorithm.of(case)), audit.cases.shown_kind(case), status
    )
