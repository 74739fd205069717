"""The steps of settling a group by a sample, and of searching for missed seizures."""

from functools import partial

from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.sampling.dialog import SampleDialog
from ctreview.gui.session.feed import Feed
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import ask_choice, show_dialog, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.review.assist.search import STRETCH_S
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.paging import Paging
from ctreview.review.audit.settling import SampleOffer
from ctreview.scoring.bounds import ALLOWED_WRONG

_SEARCH_SIZES = (96, 192, 384, 768)


class SamplingFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.PAGES: [
                Action(
                    "sample",
                    "&Settle by a sample…",
                    self.next_step,
                    "Shift+S",
                    has_next_step_of_sample,
                    "Decide a large group by looking at a random part of it",
                ),
                Action(
                    "search",
                    "&Look for missed seizures…",
                    self.search,
                    "",
                    can_search,
                    "Estimate what everything missed, from random stretches",
                    "Look for missed…",
                ),
                Action(
                    "give_up",
                    "Give up the sample or the search",
                    self.give_up,
                    "",
                    is_sampling,
                    short="Give up",
                ),
            ]
        }

    def next_step(self) -> None:
        """Draw a sample, settle by it, or try a narrower group, as things stand."""
        of_project = self._session.project_gallery
        handle = None if of_project else self._session.handle
        settling = (of_project or self._session.handle.gallery).settling
        if settling.progress is None:
            dialog = SampleDialog(settling.offer, self._window, is_pooled=handle is None)
            show_dialog(dialog, lambda _: self._draw(handle, dialog.offer))
        elif settling.progress.holds:
            self._session.browse(self._settle)
        elif (offer := settling.narrower_offer()) and offer.is_worthwhile:
            text = (
                f"The model is surest of {len(offer.group):,} of them, and those need a new sample of "
                f"{offer.size:,}. Each try takes a larger one, so that trying again does not "
                "cheapen the bound."
            )
            tell(
                self._window,
                "Try a narrower group?",
                text,
                [Offer("Draw the sample", partial(self._draw, handle, offer))],
            )
        else:
            text = "A narrower group is too small for a sample to spare any work."
            tell(
                self._window,
                "Review these by pages.",
                text,
                [Offer("Give the sample up", partial(self.give_up, handle))],
            )

    def search(self) -> None:
        handle = self._session.handle
        counts = {
            f"{count} stretches, {count * STRETCH_S // 60} min of EEG": count for count in _SEARCH_SIZES
        }

        def begin(count: int, gallery: Gallery) -> None:
            gallery.begin_search(count)
            self._open(gallery)

        def answered(title: str) -> None:
            self._session.browse_session(partial(begin, counts[title]), handle=handle)

        prompt = (
            "You are shown random stretches that no case covers, more of them where the rhythm is "
            "nearly that "
            "of a seizure. What you mark gives an estimate of the seizures that everything missed. "
            "More stretches narrow its interval."
        )
        ask_choice(self._window, "Look for missed seizures", prompt, list(counts), answered, free=False)

    def give_up(self, handle: ReviewHandle | None = None) -> None:
        def give_up(gallery: Paging) -> None:
            if isinstance(gallery, Gallery) and gallery.search:
                gallery.give_up_search()
            else:
                gallery.settling.give_up()

        self._session.browse(give_up, handle=handle)

    def _draw(self, handle: ReviewHandle | None, offer: SampleOffer) -> None:
        def draw(gallery: Paging) -> None:
            gallery.settling.draw(offer.verdict, offer.tolerance, len(offer.group))
            self._open(gallery)

        self._session.browse(draw, handle=handle)

    def _open(self, gallery: Paging) -> None:
        gallery.size = self._state.preferences.page_size
        gallery.open()

    def _settle(self, gallery: Paging) -> None:
        self._session.said.emit(
            f"Settled {counted(gallery.settling.settle(), 'case')} by the sample. Undo takes them all back."
        )


def has_next_step_of_sample(feed: Feed) -> bool:
    if page := feed.project_page:
        can_draw = bool(page.progress[1]) and not (page.blind or feed.sessions_to_come)
        sample = page.sample
    else:
        seen = feed.view.sighted if feed.is_open else None
        can_draw = bool(seen and seen.findings.opinion and not seen.search)
        sample = seen.sample if seen else None
    return can_draw and (sample is None or sample.bound is not None or len(sample.wrong) > ALLOWED_WRONG)


def can_search(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open else None
    return bool(seen and seen.findings.opinion and not (seen.search or seen.sample))


def is_sampling(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open else None
    return bool((seen and (seen.search or seen.sample)) or (feed.project_page and feed.project_page.sample))
