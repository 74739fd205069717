"""The project's page: its sessions, its design, and what keeps the two from fitting."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ctreview.gui.project import words
from ctreview.gui.project.design_grid import DesignGrid
from ctreview.gui.project.sessions_table import SessionsTable
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.fields import bold, faint_label, plain_label, tooltip
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.progress import ProgressStrip
from ctreview.gui.widgets.worker import Worker
from ctreview.project.problems import ProjectProblem
from ctreview.project.session import ProjectSession
from ctreview.project.view import ProjectView

_DESIGN_HINT = (
    "What you type goes into all selected cells, and a block can be pasted. It is kept in the project; your "
    "sheet is not changed. Typing in a row marked + adds it."
)
_BLIND = " Groups are hidden while a session is under blind review."
_PROBLEMS_HEIGHT_LINES = 6


class ProjectPage(QWidget):
    problem_chosen = pyqtSignal(object)  # a ProjectProblem

    def __init__(self, actions: Mapping[str, QAction], preferences: Preferences, worker: Worker) -> None:
        """Show the progress of `worker`, which indexes and detects."""
        super().__init__()
        self._actions = actions
        self._preferences = preferences
        self._problems: list[ProjectProblem] = []
        self._design_shown: tuple[object, ...] = ()
        self.buttons: dict[str, QPushButton] = {}
        self.title = bold(plain_label())
        font = self.title.font()
        font.setPointSizeF(font.pointSizeF() * 1.5)
        self.title.setFont(font)
        self.summary = plain_label(wrap=True)
        self.next_step = bold(plain_label())
        self.problems = QListWidget(accessibleName="Problems", wordWrap=True, spacing=1)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setMaximumHeight(_PROBLEMS_HEIGHT_LINES * self.fontMetrics().lineSpacing())
        self._problems_title = plain_label()
        self.sessions = SessionsTable()
        self.design = DesignGrid()
        self.tabs = QTabWidget(accessibleName="Sessions and design", documentMode=True)
        self._lay_out(worker)
        self.setFocusProxy(self.sessions)
        self.sessions.doubleClicked.connect(actions["open_session"].trigger)
        for signal in (self.problems.itemClicked, self.problems.itemActivated):
            signal.connect(lambda item: self.problem_chosen.emit(self._problems[self.problems.row(item)]))

    def show_project(self, view: ProjectView, selected: ProjectSession | None = None) -> None:
        self.title.setText(view.title)
        self.summary.setText(
            words.describe_project(view) + (_BLIND if view.is_blind and not view.is_blinded else "")
        )
        self.next_step.setText(words.next_step(view))
        self.buttons["confirm"].setVisible(not view.is_confirmed)
        for name in ("review_project", "spot_check", "second_scorer", "open_session"):
            self.buttons[name].setVisible(view.is_confirmed)
        for name in ("blind_project", "results"):
            self.buttons[name].setVisible(view.is_confirmed and not view.is_blinded)
        self.buttons["unblind"].setVisible(view.is_blinded)
        for name in ("protocol", "finding"):
            self.buttons[name].setVisible(not view.is_blinded)
        self.tabs.setTabVisible(1, not view.is_blinded)
        self.sessions.show_project(view, selected)
        theme = self._preferences.theme
        if (view.project, view.is_blind, theme) != self._design_shown:
            self._design_shown = (view.project, view.is_blind, theme)
            self.design.show_project(view, theme.caution_paper)
            self._show_problems(view.problems)

    def show_row(self, number: int) -> None:
        """Turn to a row of the design."""
        self.tabs.setCurrentIndex(1)
        self.design.go_to(number)
        self.design.setFocus()

    def _show_problems(self, problems: list[ProjectProblem]) -> None:
        self._problems = problems
        self.problems.clear()
        self.problems.addItems([for_window(problem.message) for problem in problems])
        stopping = sum(problem.kind.stops_results for problem in problems)
        for row in range(stopping):
            self.problems.item(row).setBackground(self._preferences.theme.caution_paper)
        must = " The coloured ones must be mended before there can be results." if stopping else ""
        self._problems_title.setText(f"To look at ({len(problems):,}). Click one to mend it.{must}")
        for widget in (self.problems, self._problems_title):
            widget.setVisible(bool(problems))

    def _lay_out(self, worker: Worker) -> None:
        sessions = _column(self.sessions, self._row(None, "open_session", "leave_out", "finding"))
        hint = faint_label(_DESIGN_HINT, wrap=True)
        design = _column(self.design, self._row(hint, "choose_design", "columns", "drop_row"))
        self.tabs.addTab(sessions, "&Sessions")
        self.tabs.addTab(design, "Desig&n")
        bottom = self._row(self.next_step, "confirm", "review_project", "spot_check", "results")
        bottom.insertWidget(1, ProgressStrip(worker))
        for name in ("confirm", "review_project", "spot_check", "results"):
            self.buttons[name].setMinimumSize(150, 34)
        column = QVBoxLayout(self)
        column.addLayout(self._row(self.title, "second_scorer", "blind_project", "unblind", "protocol"))
        for widget in (self.summary, self._problems_title, self.problems, self.tabs):
            column.addWidget(widget, widget is self.tabs)
        column.addLayout(bottom)

    def _row(self, first: QWidget | None, *names: str) -> QHBoxLayout:
        """Return a row with the actions' buttons at its end."""
        row = QHBoxLayout()
        row.addWidget(first or QWidget(), 1)
        for name in names:
            action = self._actions[name]
            button = QPushButton(action.iconText(), accessibleName=action.iconText())
            button.setToolTip(tooltip(action.toolTip()))
            button.clicked.connect(action.trigger)
            self.buttons[name] = button
            row.addWidget(button)
        return row


def _column(table: QWidget, buttons: QHBoxLayout) -> QWidget:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 4)
    column.addWidget(table, 1)
    column.addLayout(buttons)
    return holder
