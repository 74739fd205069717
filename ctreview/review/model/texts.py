"""Writing the note or the label of an interval, whose present text the reviewer may not see."""

from typing import NamedTuple

from ctreview.core.errors import InputError
from ctreview.core.intervals import to_us
from ctreview.review.model.edits import Draft
from ctreview.review.model.marks import DEFAULT_LABEL, Mark


class TextField(NamedTuple):
    """A text to edit. It names its interval, so that the answer goes there whatever is selected by then."""

    name: str  # "note" or "label"
    shown: str
    is_hidden: bool  # in blind review, an imported text would tell who proposed the case
    span_s: tuple[float, float]
    mark_id: int | None = None  # None for a stretch that has no reviewed interval

    def write(self, draft: Draft, text: str) -> None:
        """Write the text. A hidden one is added to, and never replaced."""
        if self.is_hidden and not text.strip():
            return
        if self.name == "label":
            text = text or DEFAULT_LABEL
        marks = self._marks(draft)
        if not marks and text:
            marks = [draft.note_stretch(*self.span_s)]
        for mark in marks:
            draft.describe([mark], **{self.name: self._joined(getattr(mark, self.name), text)})

    def _marks(self, draft: Draft) -> list[Mark]:
        span_us = to_us(self.span_s).tolist()
        if self.mark_id is None:
            return draft.layers.rejected.overlapping(*span_us) or draft.layers.noted.overlapping(*span_us)
        mark = draft.tracks.find(self.mark_id)
        if mark is None or mark.offset_us <= span_us[0] or span_us[1] <= mark.onset_us:
            raise InputError(f"That interval is gone, so its {self.name} was not saved.")
        return [mark]

    def _joined(self, old: str, new: str) -> str:
        if not self.is_hidden or old in ("", DEFAULT_LABEL):
            return new
        separator = "; " if self.name == "label" else "\n"
        return old if new in (DEFAULT_LABEL, *old.split(separator)) else old + separator + new
