"""The recordings of the open folder, with their progress and scores."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QModelIndex, QSize, pyqtSignal

from ctreview.formats.pairing import session_name
from ctreview.gui.panels.table import Column, Table
from ctreview.gui.session import Session
from ctreview.gui.worker import Worker
from ctreview.review.survey import Glance, survey


class RecordingsTable(Table):
    chosen = pyqtSignal(object)  # a path

    def __init__(self, session: Session) -> None:
        self._session = session
        self.paths: list[Path] = []
        self._glances: dict[Path, Glance] = {}
        against = "Against the original annotations"
        columns = [
            Column("Name", lambda row: session_name(self.paths[row])),
            Column("Done", self._progress, "100%", "The share of its cases that are decided", numeric=True),
            Column("AUC", partial(self._score, "auc"), "0.00", against, numeric=True),
            Column("DFI", partial(self._score, "dfi"), "0.00", against, numeric=True),
        ]
        super().__init__("Recordings", columns, self._describe)
        self.worker = Worker(self)  # its own, so that a long survey never holds up detection
        self.clicked.connect(self._choose)
        session.changed.connect(self._display)
        session.worker.idle.connect(self._survey_next)

    def sizeHint(self) -> QSize:
        return QSize(200, self.verticalHeader().defaultSectionSize() * 6)

    def list_recordings(self, paths: list[Path]) -> None:
        self.worker.cancel()
        self.display(0)
        self.paths, self._glances = paths, {}
        self.display(len(paths))

    def following(self) -> Path | None:
        """The next recording that has cases left to do."""
        row = self._open_row()
        later = self.paths if row is None else self.paths[row + 1 :] + self.paths[:row]
        return next((path for path in later if not self._glances.get(path, Glance()).is_done), None)

    def _open_row(self) -> int | None:
        path = self._session.audit.signal.path if self._session.is_open else None
        return self.paths.index(path) if path in self.paths else None

    def _choose(self, index: QModelIndex) -> None:
        if index.row() != self._open_row():
            self.chosen.emit(self.paths[index.row()])

    def _display(self) -> None:
        row = self._open_row()
        if row is not None and not self._session.audit.findings.hasty:
            self._glances[self.paths[row]] = self._session.audit.glance
        self.display(len(self.paths), row)

    def _survey_next(self) -> None:
        path = next((path for path in self.paths if path not in self._glances), None)
        if path and not self.worker.busy:
            self.worker.submit("survey", partial(survey, path), partial(self._take, path), lambda _: None)
        self._display()

    def _take(self, path: Path, glance: Glance) -> None:
        self._glances.setdefault(path, glance)
        self._survey_next()

    def _progress(self, row: int) -> str:
        glance = self._glances.get(self.paths[row])
        if glance is None:
            return "…"
        return "done" if glance.is_done else f"{100 * glance.decided // (glance.cases or 1)}%"

    def _score(self, name: str, row: int) -> str:
        value = getattr(self._glances.get(self.paths[row]), name, None)
        hidden = self._session.is_open and self._session.audit.blind
        return "–" if value is None or hidden else f"{value:.2f}"

    def _describe(self, row: int) -> str:
        glance = self._glances.get(self.paths[row], Glance())
        decided = f"{glance.decided} of {glance.cases} cases decided" if glance.cases else ""
        return "\n".join(filter(None, (self.paths[row].name, decided, glance.remark)))
