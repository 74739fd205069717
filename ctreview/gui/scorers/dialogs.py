"""The table of agreement, and the form that gives a second scorer a share of the project."""

from collections.abc import Callable, Sequence

from PyQt6.QtWidgets import QDialog, QLineEdit, QSpinBox, QWidget

from ctreview.core.event_types import SEIZURE
from ctreview.gui.raters.panel import AgreementTable
from ctreview.gui.widgets.asking import form_dialog, show_dialog
from ctreview.gui.widgets.fields import add_row, bold, faint_label, form_of, plain_label
from ctreview.project.agreement import (
    SessionAgreement,
    describe_later_edits,
    describe_scored_twice,
    pooled_by_type,
)
from ctreview.project.agreement_words import AGREEMENT_NOTE

_USUAL_PERCENT = 25
_TABLE_SIZE_PX = 720, 130


def agreement_dialog(parent: QWidget, sessions: Sequence[SessionAgreement]) -> QDialog:
    widgets: list[QWidget] = [plain_label(describe_scored_twice(sessions))]
    by_type = pooled_by_type(sessions)
    for event_type, pairs in by_type.items():
        table = AgreementTable()
        table.show_pairs(pairs)
        table.setMinimumSize(*_TABLE_SIZE_PX)
        widgets += [table] if list(by_type) == [SEIZURE] else [bold(plain_label(event_type)), table]
    widgets += [plain_label(text, wrap=True) for text in describe_later_edits(sessions)]
    note = faint_label(AGREEMENT_NOTE, wrap=True)
    return form_dialog(parent, "Agreement of the scorers", *widgets, note, cancellable=False)


def ask_second_scorer(parent: QWidget, answered: Callable[[str, int], object]) -> None:
    name = QLineEdit()
    percent = QSpinBox(minimum=1, maximum=100, value=_USUAL_PERCENT, suffix=" %")
    fields = QWidget()
    form = form_of(fields)
    add_row(form, "Name", name, "As they will type it under Review > Reviewer's name.")
    add_row(form, "Share", percent, "Of each group's sessions, drawn at random and rounded up.")
    purpose = plain_label(
        "Under this name, the project shows a random share of its sessions, each with a review of that "
        "person's own, without anyone else's answers. If they open another's review, that is logged, and "
        "the agreement leaves out their later edits.",
        wrap=True,
    )
    dialog = form_dialog(parent, "Second scorer", purpose, fields)
    show_dialog(dialog, lambda _: answered(name.text(), percent.value()))
