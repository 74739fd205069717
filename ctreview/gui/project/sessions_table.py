"""The table of a project's sessions, with their progress, hours and trouble."""

from collections.abc import Callable

from PyQt6.QtCore import Qt

from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.project.session import ProjectSession
from ctreview.project.view import ProjectView

_AGAINST = "Of the detector, against the original annotations"
_WIDEST_PX = 300
_MEASURED_ROWS = 100


class SessionsTable(TextTable):
    """A column with nothing in it is hidden."""

    def __init__(self) -> None:
        self._view: ProjectView
        self._columns = [
            TableColumn("Session", self._labelled("name"), "G17 2026-03-02"),
            TableColumn("Group", self._labelled("group"), "Vehicle"),
            TableColumn("Files", self._labelled("files"), "rat.edf"),
            TableColumn("Channel", self._labelled("channel"), "EEG1", "The one that is detected on"),
            TableColumn("Start", self._start, "2026-03-02 09:00"),
            TableColumn("Hours", self._hours, "168.0", numeric=True),
            TableColumn("Dose after", self._labelled("dose"), "1 h 2 min", "From the session's start"),
            TableColumn("AUC", self._score("auc"), "0.00", _AGAINST, numeric=True),
            TableColumn("DFI", self._score("dfi"), "0.00", _AGAINST, numeric=True),
            TableColumn("Progress", self._progress, "not begun, 888 detected"),
            TableColumn("Trouble", self._trouble, tip="As shares of the session's time"),
        ]
        super().__init__("Sessions", self._columns, self._describe)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)

    @property
    def session(self) -> ProjectSession | None:
        """The selected session."""
        row = self.currentIndex().row()
        return self._session(row) if row >= 0 else None

    def show_project(self, view: ProjectView, selected: ProjectSession | None = None) -> None:
        sessions = view.project.sessions
        row = sessions.index(selected) if selected in sessions else max(0, self.currentIndex().row())
        self._view = view
        self.display(len(sessions), min(row, len(sessions) - 1) if sessions else None)
        metrics = self.fontMetrics()
        for position, column in enumerate(self._columns[:-1]):
            texts = {column.text(row) for row in range(min(len(sessions), _MEASURED_ROWS))} - {""}
            self.setColumnHidden(position, not texts and len(sessions) <= _MEASURED_ROWS)
            width_px = max(map(metrics.horizontalAdvance, {column.title, *texts}))
            self.setColumnWidth(position, min(width_px, _WIDEST_PX) + 3 * metrics.averageCharWidth() + 6)

    def _session(self, row: int) -> ProjectSession:
        return self._view.project.sessions[row]

    def _labelled(self, field: str) -> Callable[[int], str]:
        return lambda row: getattr(self._view.label(self._session(row)), field)

    def _score(self, name: str) -> Callable[[int], str]:
        def text(row: int) -> str:
            value = getattr(self._view.status_of(self._session(row)), name, None)
            return "" if value is None or self._view.is_blind else f"{value:.2f}"

        return text

    def _start(self, row: int) -> str:
        start = self._view.label(self._session(row)).start
        return f"{start:%Y-%m-%d %H:%M}" if start else ""

    def _hours(self, row: int) -> str:
        duration_s = self._view.duration_s(self._session(row))
        return f"{duration_s / 3600:,.{1 if duration_s >= 3600 else 2}f}" if duration_s else ""

    def _progress(self, row: int) -> str:
        session = self._session(row)
        if session.left_out:
            return "left out"
        if status := self._view.status_of(session):
            return status.stage if self._view.is_blinded else status.progress
        if session in self._view.statuses:
            return "cannot be read"
        return "waiting…" if self._view.is_confirmed else ""

    def _trouble(self, row: int) -> str:
        session = self._session(row)
        status = self._view.statuses.get(session, "")
        if self._view.is_blinded:  # a reason or an error may name a file or an animal
            return "" if isinstance(status, str) else ", ".join(map(str, status.troubles))
        troubles = [status] if isinstance(status, str) else list(map(str, status.troubles))
        if self._view.ends_before_dose(session):
            troubles.insert(0, "ends before its dose: is a file missing?")
        if session.row is None and self._view.project.table.rows:
            troubles.append("not in the design")
        return ", ".join(filter(None, [session.left_out, *troubles]))

    def _describe(self, row: int) -> str:
        label = self._view.label(self._session(row))
        return "\n".join(filter(None, (label.name, label.files, self._trouble(row))))
