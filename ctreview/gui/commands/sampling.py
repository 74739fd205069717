"""Settling a group by a sample, searching for missed seizures, and writing up what was done."""

from functools import partial

from PyQt6.QtWidgets import QApplication, QDialogButtonBox, QPlainTextEdit

from ctreview.core.words import counted
from ctreview.gui.commands.base import Commands
from ctreview.gui.dialogs.asking import ask_choice, form_dialog, show_dialog, tell
from ctreview.gui.dialogs.sample import SampleDialog
from ctreview.gui.feed import PageCommand
from ctreview.gui.panels.notices import Offer
from ctreview.gui.session import Held
from ctreview.review.assist.search import STRETCH_S
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.settling import SampleOffer
from ctreview.review.methods import methods_paragraph

_SEARCH_SIZES = (96, 192, 384, 768)


class SamplingCommands(Commands):
    def next_step(self) -> None:
        """Draw a sample, settle by it, or try a narrower group, as things stand."""
        held = self._session.held
        settling = held.gallery.settling
        if settling.progress is None:
            dialog = SampleDialog(settling.offer, self._window)
            show_dialog(dialog, lambda _: self._draw(held, dialog.offer))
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
                [Offer("Draw the sample", partial(self._draw, held, offer))],
            )
        else:
            text = "A narrower group is too small for a sample to spare any work."
            tell(
                self._window,
                "Review these by pages.",
                text,
                [Offer("Give the sample up", partial(self.give_up, held))],
            )

    def search(self) -> None:
        held = self._session.held
        counts = {
            f"{count} stretches, {count * STRETCH_S // 60} min of EEG": count for count in _SEARCH_SIZES
        }

        def answered(title: str) -> None:
            self._session.browse(
                partial(self._in_gallery, lambda gallery: gallery.begin_search(counts[title])), held=held
            )

        prompt = (
            "You are shown random stretches that no case covers, more of them where the rhythm is "
            "nearly that "
            "of a seizure. What you mark gives an estimate of the seizures that everything missed. "
            "More stretches narrow its interval."
        )
        ask_choice(self._window, "Look for missed seizures", prompt, list(counts), answered, free=False)

    def give_up(self, held: Held | None = None) -> None:
        self._session.browse(
            lambda gallery: gallery.give_up_search() if gallery.search else gallery.settling.give_up(),
            held=held,
        )

    def show_methods(self) -> None:
        self._session.save()
        paragraph = methods_paragraph(self._session.audit.review.stored)
        text = QPlainTextEdit(
            paragraph, readOnly=True, accessibleName="Methods paragraph", minimumWidth=600, minimumHeight=260
        )
        dialog = form_dialog(self._window, "Methods paragraph", text)
        dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).setText("Copy")
        show_dialog(dialog, lambda _: QApplication.clipboard().setText(paragraph))

    def _draw(self, held: Held, offer: SampleOffer) -> None:
        def draw(gallery: Gallery) -> None:
            gallery.settling.draw(offer.verdict, offer.tolerance, len(offer.group))

        self._session.browse(partial(self._in_gallery, draw), held=held)

    def _in_gallery(self, begin: PageCommand, gallery: Gallery) -> None:
        begin(gallery)
        gallery.size = self._state.preferences.page_size
        gallery.open()

    def _settle(self, gallery: Gallery) -> None:
        self._session.said.emit(
            f"Settled {counted(gallery.settling.settle(), 'case')} by the sample. Undo takes them all back."
        )
