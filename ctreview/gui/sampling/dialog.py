"""Choosing the group to settle by a sample, and the error that can be borne."""

from collections.abc import Callable

from PyQt6.QtWidgets import QDialog, QVBoxLayout, QWidget

from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import ChoiceBox, add_row, faint_label, form_of, plain_label
from ctreview.review.audit.settling import SampleOffer
from ctreview.review.model.samples import GROUP_OF
from ctreview.scoring.bounds import ALLOWED_WRONG

_TOLERANCES = (0.005, 0.01, 0.02, 0.05, 0.1)
_USUAL_TOLERANCE = 0.01
_PURPOSE = (
    "You look at a random sample of a group. If it shows, with 95% confidence, that few enough of the others "
    "are wrong, one step decides them unseen, and the record says so."
)
_POOLED = (
    " The same share is drawn from each group of animals and each period. The bound is for all sessions "
    "together, not for each."
)


class SampleDialog(QDialog):
    def __init__(
        self, offer_for: Callable[[str, float], SampleOffer], parent: QWidget, *, is_pooled: bool
    ) -> None:
        super().__init__(parent, windowTitle="Settle by a sample", minimumWidth=460)
        self._offer_for = offer_for
        sizes = {verdict: len(offer_for(verdict, _USUAL_TOLERANCE).group) for verdict in GROUP_OF}
        titles = {
            verdict: f"{verdict.capitalize()} {size:,} {GROUP_OF[verdict]}" for verdict, size in sizes.items()
        }
        self.group = ChoiceBox(titles, lambda _: self._refresh())
        self.group.display(max(sizes, key=sizes.__getitem__))
        self.tolerance = ChoiceBox(
            {share: f"{100 * share:g}%" for share in _TOLERANCES}, lambda _: self._refresh()
        )
        self.tolerance.display(_USUAL_TOLERANCE)
        fields = QWidget()
        form = form_of(fields)
        add_row(
            form,
            "Group",
            self.group,
            "Undecided cases that the model gives 9 to 1 or more, whatever the filter.",
        )
        add_row(
            form,
            "Error to bear",
            self.tolerance,
            "The share of the unseen cases that may be decided wrongly.",
        )
        self.cost = plain_label(wrap=True)
        self.cost.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        buttons = DialogButtons(self, "Draw the sample")
        self._draw = buttons.ok
        column = QVBoxLayout(self)
        for widget in (
            faint_label(_PURPOSE + (_POOLED if is_pooled else ""), wrap=True),
            fields,
            self.cost,
            buttons,
        ):
            column.addWidget(widget)
        self._draw.setDefault(True)  # which holds only once it is in the dialog
        self._refresh()

    def _refresh(self) -> None:
        verdict = list(GROUP_OF)[self.group.currentIndex()]
        tolerance = _TOLERANCES[self.tolerance.currentIndex()]
        offer = self.offer = self._offer_for(verdict, tolerance)
        self._draw.setEnabled(offer.is_worthwhile)
        if not offer.is_worthwhile:
            or_else = (
                ", or bear more error" if self._offer_for(verdict, _TOLERANCES[-1]).is_worthwhile else ""
            )
            self.cost.setText(
                f"This group is too small for a sample to spare any work. Review it by pages{or_else}."
            )
            return
        again = f" This is try {offer.attempt}, and each takes a larger sample." if offer.attempt > 1 else ""
        self.cost.setText(
            f"You will look at {offer.size:,} cases. If no more than {ALLOWED_WRONG} goes against the group, "
            f"the other {len(offer.group) - offer.size:,} can be settled.{again}"
        )
