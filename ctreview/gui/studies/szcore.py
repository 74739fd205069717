"""SzCORE's scores, with the settings that they depend on."""

from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QDialog, QWidget

from ctreview.core.errors import InputError
from ctreview.gui.widgets.asking import form_dialog
from ctreview.gui.widgets.fields import NumberField, add_row, faint_label, form_of, plain_label
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.view import Sighted
from ctreview.scoring.szcore import SzcoreSettings, szcore

_FIELDS = {
    "tolerance_before_s": (
        "Tolerance before",
        "A detection this early still counts. SzCORE's own value is 30 s.",
    ),
    "tolerance_after_s": (
        "Tolerance after",
        "A detection this late still counts. SzCORE's own value is 60 s.",
    ),
    "merge_under_s": ("Merge events closer than", "SzCORE's own value, 90 s, fuses absence seizures."),
    "split_over_s": ("Split events longer than", "SzCORE's own value is 300 s."),
}


def szcore_dialog(parent: QWidget, seen: Sighted, worker: Worker) -> QDialog:
    settings = SzcoreSettings()
    panel = QWidget()
    references = {"Original": seen.scores.original.reference, "Reviewed": seen.scores.reviewed.reference}
    seizures, form = seen.findings.detection.seizures, form_of(panel)
    result = plain_label("Scoring…", wrap=True)
    result.setMinimumSize(480, 8 * result.fontMetrics().height())

    def compute() -> None:
        def work(used: SzcoreSettings = settings) -> str:
            return "\n\n".join(
                f"{name}: {szcore(seizures, each, used).describe()}" for name, each in references.items()
            )

        worker.submit("szcore", work, result.setText, lambda error: result.setText(str(error)))

    def edit(name: str, time_s: float) -> None:
        nonlocal settings
        try:
            settings = replace(settings, **{name: (time_s or None) if name == "split_over_s" else time_s})  # type: ignore[arg-type]
        except InputError as error:
            result.setText(str(error))
        else:
            compute()

    for name, (title, tip) in _FIELDS.items():
        add_row(form, title, NumberField("s", partial(edit, name), step=10, off="off"), tip)
    purpose = faint_label(
        "SzCORE's own settings are clinical and fuse absence seizures, so here they start off.", wrap=True
    )
    dialog = form_dialog(parent, "SzCORE scores", purpose, panel, result, cancellable=False)
    dialog.finished.connect(lambda: worker.cancel("szcore"))
    compute()
    return dialog
