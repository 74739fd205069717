"""A simulated reviewer, who knows the truth and works the gallery as the manual advises."""

from typing import NamedTuple

import numpy as np

from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.paging import PAGE_SIZES
from ctreview.review.cases.learning import learn
from ctreview.review.model.classifier import in_group
from ctreview.review.storage.settings import Arrangement
from ctreview.scoring.bounds import ALLOWED_WRONG
from ctreview.scoring.events import overlaps_any

TOLERANCES = {"accept": 0.01, "reject": 0.05}
_PRESSES_TO_CHOOSE = 2  # to open a list or a dialog, and to pick from it


class Outcome(NamedTuple):
    cases: int
    seen: int
    presses: int  # keys and clicks
    precision: float
    recall: float


class Reviewer:
    def __init__(self, editor, seizures):
        self.audit, self.gallery, self._seizures = editor.audit, Gallery(editor), seizures
        self._is_seizure = overlaps_any(self.audit.cases.spans, seizures)
        self._seen, self._presses = set(), 0

    def review_all(self):
        """First what the model is unsure of, then each likely group by a sample, then whatever is left."""
        self.gallery.open()
        self.gallery.resize(PAGE_SIZES[-1])
        self._presses += 1 + _PRESSES_TO_CHOOSE
        self._decide_the_unclear()
        for verdict in TOLERANCES:
            self._settle(verdict)
        self._arrange(order="learned")
        self._decide_pages()
        final = self.audit.review.intervals
        return Outcome(
            len(self.audit.cases),
            len(self._seen),
            self._presses,
            overlaps_any(final, self._seizures).mean(),
            overlaps_any(self._seizures, final).mean(),
        )

    def _decide_the_unclear(self):
        while True:
            log_odds = self.audit.model.log_odds(self.audit.cases.model_inputs)
            if not np.any(in_group("unclear", log_odds) & self.audit.verdicts.to_do):
                return
            self._arrange(order="clearness", descending=False)
            self._decide_page()

    def _settle(self, verdict):
        settling = self.gallery.settling
        offer = settling.offer(verdict, TOLERANCES[verdict])
        while offer.is_worthwhile:
            settling.draw(verdict, offer.tolerance, len(offer.group))
            self._presses += 2 + _PRESSES_TO_CHOOSE
            while len(settling.progress.unseen) and len(settling.progress.wrong) <= ALLOWED_WRONG:
                self._decide_page()
            self._presses += 1
            if settling.progress.holds:
                settling.settle()
                offer = settling.offer(verdict, offer.tolerance)
            else:
                offer = settling.narrower_offer()
        settling.give_up()

    def _arrange(self, **choices):
        self.audit.change_settings(arrangement=Arrangement(**choices))
        self._presses += _PRESSES_TO_CHOOSE

    def _decide_pages(self):
        while self.gallery.page.slots:
            self._decide_page()

    def _decide_page(self):
        """Marks the fewer kind, and decides the rest."""
        audit, gallery = self.audit, self.gallery
        cases = [gallery.case_in(slot) for slot in gallery.page.slots]
        truths = self._is_seizure[cases]
        is_mostly_seizures = truths.mean() >= 0.5
        for position in np.flatnonzero(truths != is_mostly_seizures):
            gallery.switch_mark(int(position))
            self._presses += 1
        gallery.decide_rest("accept" if is_mostly_seizures else "reject")
        self._presses += 1
        self._seen.update(cases)
        log = audit.review.history.entries
        audit.take_learned(learn(audit.cases, audit.verdicts, log, audit.review.reviewer, None))
