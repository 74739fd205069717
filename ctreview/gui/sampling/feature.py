"""The steps of settling a group by a sample."""

from functools import partial

from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.sampling.dialog import SampleDialog
from ctreview.gui.session.feed import Feed
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import show_dialog, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.review.audit.paging import Paging
from ctreview.review.audit.settling import SampleOffer
from ctreview.scoring.bounds import ALLOWED_WRONG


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
                    "give_up",
                    "Give up the sample",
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

    def give_up(self, handle: ReviewHandle | None = None) -> None:
        self._session.browse(lambda gallery: gallery.settling.give_up(), handle=handle)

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
        can_draw = bool(page.progress[1]) and not feed.sessions_to_come
        sample = page.sample
    else:
        can_draw = feed.is_open and feed.view.has_opinion
        sample = feed.view.sample if feed.is_open else None
    return can_draw and (sample is None or sample.bound is not None or len(sample.wrong) > ALLOWED_WRONG)


def is_sampling(feed: Feed) -> bool:
    return bool((feed.is_open and feed.view.sample) or (feed.project_page and feed.project_page.sample))
