"""Setting a project up: confirming its sessions, mending its design, and choosing its protocol."""

from dataclasses import replace
from functools import partial

from ctreview.detection.sought import SOUGHT
from ctreview.gui.feature.base import Commands, WindowParts
from ctreview.gui.project.dialogs import ProtocolDialog, ask_how_to_find, ask_roles
from ctreview.gui.project.keeper import ProjectKeeper
from ctreview.gui.project.page import ProjectPage
from ctreview.gui.widgets.asking import ask_choice, ask_file, show_dialog, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.project.form import FormRow, with_typed
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.project import Project
from ctreview.project.settings import ProjectSettings
from ctreview.project.view import ProjectView

_SHEET_FILTER = "Sheets of animals (*.xlsx *.xls *.ods *.csv *.tsv *.txt)"


class SettingUp(Commands):
    def __init__(self, parts: WindowParts, keeper: ProjectKeeper) -> None:
        super().__init__(parts)
        self._keeper = keeper
        self._page: ProjectPage
        keeper.failed.connect(self._tell)

    def serve(self, page: ProjectPage) -> None:
        self._page = page
        page.problem_chosen.connect(self._mend)
        page.design.typed.connect(self._take_typed)

    def confirm(self) -> None:
        """Write the project, once it is known what is sought."""
        if self._view.project.settings.protocol.sought:
            self._keeper.confirm(lambda project: project.settings)
            return
        titles = {sought.title: key for key, sought in SOUGHT.items()}
        ask_choice(
            self._window,
            "What are you looking for?",
            "What are you looking for? Your answer picks the detector for every session. Protocol has the "
            "filters and the analysis windows.",
            list(titles),
            lambda title: self._keeper.confirm(partial(_seeking, titles[title])),
            free=False,
        )

    def choose_protocol(self) -> None:
        def answered(dialog: ProtocolDialog) -> None:
            protocol = dialog.protocol
            self._keeper.amend(lambda project: replace(project.settings, protocol=protocol))

        show_dialog(ProtocolDialog(self._view.project.settings.protocol, self._window), answered)

    def choose_design(self) -> None:
        ask_file(
            self._window,
            "Choose the sheet of animals",
            self._view.project.folder,
            [_SHEET_FILTER],
            lambda path: self._keeper.amend(lambda project: project.with_design(path)),
        )

    def choose_roles(self) -> None:
        if self._view.project.table.header:
            ask_roles(self._window, self._view.project, self._keeper.amend)
        else:
            self._session.said.emit("The design has no columns yet. Choose a sheet, or type into the table.")

    def choose_how_to_find(self) -> None:
        ask_how_to_find(self._window, self._view.project, self._keeper.amend)

    def drop_row(self) -> None:
        number = self._page.design.row_number
        if number is None:
            self._session.said.emit("Select a numbered row of the design first.")
            return
        offer = Offer("Ignore it", partial(self._keeper.amend, lambda project: project.without_row(number)))
        tell(self._window, f"Ignore row {number} of the design?", "Your sheet keeps it.", [offer])

    def leave_out(self) -> None:
        """Leave the selected session out, for a reason, or take it back."""
        session = self._page.sessions.session
        if session is None:
            return

        def answered(reason: str | None) -> None:
            self._keeper.amend(lambda project: project.with_left_out(session, reason))

        name = self._view.label(session).name
        if session.left_out:
            offer = Offer("Take it back", partial(answered, None))
            tell(self._window, f"{name} is left out.", f"The reason: {session.left_out}", [offer])
            return
        status = self._view.status_of(session)
        reasons = [", ".join(map(str, status.troubles)) if status else ""]
        reasons += [
            each.left_out
            for each in self._view.project.sessions
            if each.left_out and not self._view.is_blinded
        ]
        prompt = f"Why is {name} left out? The results report the reason."
        ask_choice(self._window, "Leave out", prompt, list(dict.fromkeys(reasons)), answered, free=True)

    @property
    def _view(self) -> ProjectView:
        assert self._keeper.view is not None
        return self._keeper.view

    def _take_typed(self, typed: list[tuple[FormRow, dict[str, str]]]) -> None:
        self._keeper.amend(lambda project: with_typed(project, typed))

    def _mend(self, problem: ProjectProblem) -> None:
        """Go to where a problem can be mended, and ask if the possible answers are known."""
        number = problem.row
        if number is not None:
            self._page.show_row(number)
        elif problem.kind is not ProblemKind.FILES:
            self._page.tabs.setCurrentIndex(1)
        if number is not None and problem.kind is ProblemKind.SEVERAL_SESSIONS:

            def answered(cell: str) -> None:
                self._keeper.amend(lambda project: project.with_cells(number, {"session": cell}))

            prompt = f"With which file does the session of row {number} begin?"
            ask_choice(self._window, "Choose the session", prompt, problem.candidates, answered, free=False)
        elif number is None and problem.kind in (ProblemKind.UNUSED_COLUMN, ProblemKind.CELL):
            self.choose_roles()


def _seeking(key: str, project: Project) -> ProjectSettings:
    """Return the settings with what is sought. A detector that was chosen by name stays."""
    protocol = project.settings.protocol
    chosen = replace(protocol, sought=key) if protocol.detector else protocol.seeking(key)
    return replace(project.settings, protocol=chosen)
