"""Looking up the open recording's dose, for the viewer to draw."""

from typing import TYPE_CHECKING

from ctreview.core.errors import collect_warnings
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.widgets.worker import Worker

if TYPE_CHECKING:
    from ctreview.project.doses import Dose


class DoseFeature(Feature):
    """What is wrong with a design is told with the project and its results, and not here."""

    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._worker = Worker(self)
        parts.session.feed.opened.connect(self._start_afresh)

    def workers(self) -> list[Worker]:
        return [self._worker]

    def _start_afresh(self) -> None:
        self._worker.cancel()
        self._session.after_painting(self.look_up)

    def look_up(self) -> None:
        if not self._session.is_open:
            return
        signal = self._session.audit.signal

        def find() -> "Dose | None":
            from ctreview.project.doses import dose_of

            with collect_warnings():
                return dose_of(signal)

        self._worker.submit("dose", find, self._state.show_dose, lambda _: self._state.show_dose(None))
