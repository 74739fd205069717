"""The recordings of the open folder, with their progress and scores."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QModelIndex, pyqtSignal

from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.change import Change
from ctreview.review.opening.survey import survey
from ctreview.review.storage.settings import ProgressSummary
from ctreview.sources.pairing import session_name


class RecordingsTable(TextTable):
    chosen = pyqtSignal(object)  # a path
    listed = pyqtSignal()

    def __init__(self, feed: Feed, main_worker: Worker) -> None:
        self._feed = feed
        self.paths: list[Path] = []
        self._summaries: dict[Path, ProgressSummary] = {}
        against = "Against the original annotations"
        columns = [
            TableColumn("Name", lambda row: session_name(self.paths[row])),
            TableColumn(
                "Done", self._progress, "100%", "The share of its cases that are decided", numeric=True
            ),
            TableColumn("AUC", partial(self._score, "auc"), "0.00", against, numeric=True),
            TableColumn("DFI", partial(self._score, "dfi"), "0.00", against, numeric=True),
        ]
        super().__init__("Recordings", columns, self._describe)
        self.worker = Worker(self)  # its own, so that a long survey never holds up detection
        self.clicked.connect(self._choose)
        feed.on_change(Change.CONTENT, self._display)
        feed.leaving.connect(self._forget_open_row)
        main_worker.idle.connect(self._survey_next)

    def list_recordings(self, paths: list[Path]) -> None:
        self.worker.cancel()
        self.display(0)
        self.paths, self._summaries = paths, {}
        self.display(len(paths))
        self.listed.emit()

    def following(self) -> Path | None:
        """Return the next recording that has cases left to do."""
        row = self._open_row()
        later = self.paths if row is None else self.paths[row + 1 :] + self.paths[:row]
        return next(
            (path for path in later if not self._summaries.get(path, ProgressSummary()).is_done), None
        )

    def _open_row(self) -> int | None:
        path = self._feed.view.signal.path if self._feed.is_open else None
        return self.paths.index(path) if path in self.paths else None

    def _choose(self, index: QModelIndex) -> None:
        if index.row() != self._open_row():
            self.chosen.emit(self.paths[index.row()])

    def _display(self) -> None:
        row = self._open_row()
        if row is not None and not self._feed.view.is_preview:
            view = self._feed.view
            summary = (
                view.sighted.summary(*view.progress) if view.sighted else ProgressSummary(*view.progress)
            )
            self._summaries[self.paths[row]] = summary
        self.display(len(self.paths), row)

    def _forget_open_row(self) -> None:
        """Have the open recording surveyed again, since its file may hold other animals too."""
        if (row := self._open_row()) is not None:
            self._summaries.pop(self.paths[row], None)

    def _survey_next(self) -> None:
        self._display()
        path = next((path for path in self.paths if path not in self._summaries), None)
        if path and not self.worker.busy:
            self.worker.submit("survey", partial(survey, path), partial(self._take, path), lambda _: None)

    def _take(self, path: Path, summary: ProgressSummary) -> None:
        self._summaries.setdefault(path, summary)
        self._survey_next()

    def _progress(self, row: int) -> str:
        summary = self._summaries.get(self.paths[row])
        if summary is None:
            return "…"
        return "done" if summary.is_done else f"{100 * summary.decided // (summary.cases or 1)}%"

    def _score(self, name: str, row: int) -> str:
        value = getattr(self._summaries.get(self.paths[row]), name, None)
        hidden = self._feed.is_open and self._feed.view.blind
        return "–" if value is None or hidden else f"{value:.2f}"

    def _describe(self, row: int) -> str:
        summary = self._summaries.get(self.paths[row], ProgressSummary())
        decided = f"{summary.decided} of {summary.cases} cases decided" if summary.cases else ""
        return "\n".join(filter(None, (self.paths[row].name, decided, summary.remark)))
