"""Opening recordings, folders and annotations, and asking whatever that leaves open."""

import os
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.demo import demo_folder
from ctreview.formats.recordings import (
    HEADERLESS_SUFFIXES,
    RECORDING_SUFFIXES,
    Recording,
    is_recording,
)
from ctreview.formats.recordings.timeline.placing import ClockUnclear
from ctreview.formats.recordings.timeline.text import is_timeline, write_clock_change
from ctreview.gui.opening.following import Follower, clock_offers
from ctreview.gui.session.session import WindowSession
from ctreview.gui.widgets.asking import ask_choice, ask_file, show_dialog, tell
from ctreview.gui.widgets.masking import set_mask
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.gui.widgets.preferences import Preferences
from ctreview.project.concealing import Mask, blinded, mask_for
from ctreview.review.opening.importing import Step
from ctreview.review.opening.preparing import Prepared, prepare
from ctreview.review.opening.request import (
    AnimalQuestion,
    ClockQuestion,
    ListQuestion,
    PersonQuestion,
    Question,
    RecordingQuestion,
    Request,
    SignalQuestion,
)
from ctreview.review.opening.steps import Opened, begin
from ctreview.review.storage.places import is_review
from ctreview.review.storage.review_file import login_name
from ctreview.sources.file_lists import FileListUnclear
from ctreview.sources.guard import REVIEW_SUFFIX
from ctreview.sources.loader import Annotations

ANNOTATION_FILTER = (
    "Annotations (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.xml *.tse *.hyp *.edf *.bdf *.mat *.smr *.smrx "
    "*.ctreview)"
)
_RECORDING_FILTER = "Recordings and reviews ({})".format(
    " ".join(f"*{end}" for end in sorted({*RECORDING_SUFFIXES, *HEADERLESS_SUFFIXES, REVIEW_SUFFIX}))
)
OPENING = "opening"
_NOT_WHILE_BLIND = (
    "It needs an answer about its files, channels or list, and the question would show them. Open it from "
    "its project's folder; if that asks too, unblind the project and answer."
)


class Opener(QObject):
    """The window's opener of recordings. Until one has opened in full, the one on show stays as it is."""

    folder_wanted = pyqtSignal(object, object, object)  # what finds it, the Request, and a file to begin with
    shown = pyqtSignal()  # a recording has opened, and its first case is framed
    noticed = pyqtSignal(object)
    rater_wanted = pyqtSignal(object, object)  # the recording that is held, and Annotations
    failed = pyqtSignal(object)  # an InputError, where nobody is there to hear of it

    def __init__(self, session: WindowSession, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._preferences, self._window = session, preferences, window
        self.given_name = preferences.reviewer
        self._mask: Mask | None = None
        self.asks = True  # False where nobody is there to answer
        self.follower = Follower(session, self)
        self.follower.noticed.connect(self.noticed)

    @property
    def reviewer(self) -> str:
        return self.given_name or login_name()

    @property
    def is_opening(self) -> bool:
        return self._session.worker.is_doing(OPENING)

    def use_mask(self, mask: Mask | None) -> None:
        """Have every message masked for a blind project, or for none."""
        self._mask = mask
        set_mask(mask.apply if mask else None)

    def choose_recording(self) -> None:
        ask_file(
            self._window,
            "Open a recording",
            self._preferences.recent_folder,
            [_RECORDING_FILTER],
            self.open_path,
        )

    def choose_folder(self) -> None:
        ask_file(
            self._window, "Open the folder of a study", self._preferences.recent_folder, [], self.open_path
        )

    def choose_annotations(self) -> None:
        again = self._again()
        ask_file(
            self._window,
            "Import annotations",
            self._preferences.recent_folder,
            [ANNOTATION_FILTER],
            lambda path: self.open(replace(again, annotations=path)),
        )

    def choose_channel(self) -> None:
        audit = self._session.audit
        if audit.signal.path:
            self._ask_signal(self._again(), audit.signal.path, audit.review.stored.signal_choices)

    def open_path(self, path: Path) -> None:
        self.open(Request(path))

    def open_recent(self, path: Path) -> None:
        if os.path.exists(path):  # noqa: PTH110 - this one never raises
            self.open_path(path)
            return
        is_project = bool(self._preferences.project_note(path).progress) or not path.suffix
        offer = Offer("Locate it…", self.choose_folder if is_project else self.choose_recording)
        text = f"It was in {path.parent}. It may have been moved or renamed, or its disk is not connected."
        tell(self._window, f"{path.name} is no longer where it was.", text, [offer])

    def open_dropped(self, paths: list[Path]) -> None:
        """Open a dropped recording, with or without its annotations; or import them into the open one."""
        lists = [path for path in paths if not (path.is_dir() or is_review(path) or is_recording(path))]
        others = [path for path in paths if path not in lists]
        if len(others) > 1:
            self.folder_wanted.emit(lambda: others[0].parent, Request(Path()), others[0].absolute())
        elif others:
            self.open(Request(others[0], annotations=lists[0] if len(lists) == 1 else None))
        elif self._session.is_open:
            self.open(replace(self._again(), annotations=lists[0]))
        else:
            self.open_path(lists[0])

    def open_demo(self) -> None:
        self.folder_wanted.emit(demo_folder, Request(Path()), None)

    def open(self, request: Request) -> None:
        if os.path.isdir(request.path):  # noqa: PTH112 - this one never raises
            self.folder_wanted.emit(lambda: request.path, request, None)
        else:
            self.open_recording(request)

    def _again(self) -> Request:
        audit = self._session.audit
        return Request(audit.review.path, recording=audit.signal.path, code=audit.code)

    def open_recording(self, request: Request, answered: Question | None = None) -> None:
        session, reviewer = self._session, self.reviewer
        session.save()  # the same review may be about to open again
        shown = session.audit.review.path.resolve() if session.is_open else None
        if request.reviewer is None and not is_review(request.path):
            request = replace(request, reviewer=self.given_name)
        try:
            request, blind_root = blinded(request)
        except InputError as error:
            self.fail(error)
            return

        def work() -> Prepared | Opened | Question:
            if blind_root:  # before the first word of progress
                self.use_mask(mask_for(request.recording or request.path, blind_root, self._mask))
            prepared = prepare(request, may_be_partial=True, answered=answered)
            if isinstance(prepared, Question):
                return prepared
            review = prepared.resolved.review
            # The review on show can be edited until the last moment, so the window's thread finishes that.
            return prepared if review and review.path.resolve() == shown else begin(prepared, reviewer)

        def dropped(result: Prepared | Opened | Question) -> None:
            if isinstance(result, Opened):
                result.audit.review.close()

        session.worker.submit(OPENING, work, partial(self._show, request), self.fail, dropped)

    def _show(self, request: Request, result: Prepared | Opened | Question) -> None:
        if isinstance(result, Question):
            (self._ask if self.asks else self._go_on_unasked)(request, result)
            return
        if isinstance(result, Opened):
            self._session.show(opened := result)
        elif self._is_outdated(result):
            self.open_recording(request)
            return
        else:
            try:
                keeps = not (request.parameters or result.is_read_anew)
                opened = self._session.show_again(
                    partial(begin, result, self.reviewer), keeps_parameters=keeps
                )
            except InputError as error:
                self.follower.resume()
                self.fail(error)
                return
        self.follower.start(request, opened)
        if is_timeline(opened.signal.path or Path()) and not self._preferences.file.contains("clock"):
            self._preferences["clock"] = True  # until the user chooses, days are found by their dates
        if opened.unused_annotations:
            self._offer(opened.unused_annotations, asked_for=request.annotations is not None)
        self.shown.emit()

    def _is_outdated(self, prepared: Prepared) -> bool:
        """Return whether a review that was to begin again, for having no edits, has gained one meanwhile."""
        discards = prepared.imported.step is Step.BEGIN and not prepared.request.start_over
        return discards and self._session.audit.review.history.has_edits

    def _offer(self, annotations: Annotations, asked_for: bool) -> None:
        again = replace(self._again(), annotations=annotations.path, annotation_choices=annotations.choices)
        was_imported = self._session.audit.review.settings.annotations == str(annotations.path.absolute())
        problem = (
            "has changed since it was imported"
            if was_imported and not asked_for
            else "is not what this review began from"
        )
        offers = [
            Offer("Add as a rater", partial(self.rater_wanted.emit, self._session.handle, annotations)),
            Offer("Start over from it", lambda: self.open(replace(again, start_over=True))),
        ]
        text = (
            f"{annotations.path.name} {problem}. The review keeps its annotations; "
            "starting over keeps a copy of it."
        )
        self.noticed.emit(Notice(text, offers))

    def fail(self, error: InputError) -> None:
        if self.asks:
            tell(self._window, "That could not be opened.", str(error))
        else:
            self.failed.emit(error)

    def _ask(self, request: Request, question: Question) -> None:
        if request.code and not isinstance(question, PersonQuestion | ClockQuestion):
            tell(
                self._window, f"{request.code} cannot be opened while its project is blind.", _NOT_WHILE_BLIND
            )
            return
        match question:
            case PersonQuestion():
                offers = [
                    Offer("Begin my own", partial(self.open, question.own)),
                    Offer("Open theirs", partial(self.open, question.shared)),
                ]
                text = (
                    f"You are {question.own.reviewer}. A review of your own shows none of their answers, and "
                    "can be compared with them. In theirs, you see and can change what they decided."
                )
                tell(self._window, f"This has been reviewed by {question.scorers}.", text, offers)
            case AnimalQuestion(harmless=None):
                titles = list(question.answers)
                ask_choice(
                    self._window,
                    "Choose the animal",
                    question.title,
                    titles,
                    lambda title: self.open(question.answers[title]),
                    free=False,
                )
            case AnimalQuestion():
                offers = [
                    Offer(title, partial(self.open, answer)) for title, answer in question.answers.items()
                ]
                tell(self._window, question.text, question.title, offers)
            case ClockQuestion():
                offers = clock_offers(question.cause, partial(self._answer_clock, request))
                tell(self._window, "Did the clock change?", question.cause.question, offers)
            case SignalQuestion():
                self._ask_signal(request, question.path, question.choices)
            case RecordingQuestion():
                locate = partial(
                    self._ask_for, "Locate the recording", _RECORDING_FILTER, request, "recording"
                )
                offers = [Offer("Locate it…", locate)]
                if question.known_at:
                    use_original = partial(self.open, replace(request, recording=question.known_at))
                    offers.append(Offer("Use the original's", use_original))
                tell(self._window, "The recording is not beside its review.", question.text, offers)
            case ListQuestion():
                self._ask_annotations(request, question)

    def _answer_clock(self, request: Request, question: ClockUnclear, has_changed: bool) -> None:
        try:
            write_clock_change(question.timeline, question.day, has_changed)
        except InputError as error:
            self.fail(error)
        else:
            self.open(request)

    def _go_on_unasked(self, request: Request, question: Question) -> None:
        """Take the answer that touches no existing decision, where there is one."""
        if isinstance(question, AnimalQuestion) and question.harmless:
            self.open(question.harmless)
        elif isinstance(question, PersonQuestion):
            self.open(question.own)
        elif isinstance(question, RecordingQuestion) and question.known_at:
            self.open(replace(request, recording=question.known_at))
        else:
            self.failed.emit(ChoiceNeeded(question.text))

    def _ask_for(self, title: str, name_filter: str, request: Request, field: str) -> None:
        def chosen(path: Path) -> None:
            self.open(replace(request, **{field: path}))  # type: ignore[arg-type]

        ask_file(self._window, title, request.path.parent, [name_filter], chosen)

    def _ask_signal(self, request: Request, path: Path, choices: SignalChoices) -> None:
        from ctreview.gui.opening.open_recording import OpenRecordingDialog, open_for_dialog

        def ask(recording: Recording) -> None:
            show_dialog(OpenRecordingDialog(recording, choices, self._window), answered)

        def answered(dialog: OpenRecordingDialog) -> None:
            # What was left as it stood is not passed on: the channel may have a review with its own.
            new, old = asdict(dialog.choices()), asdict(choices)
            typed = {
                name: value
                for name, value in new.items()
                if value != old[name] or (value is not None and name in ("channel", "reference"))
            }
            self.open_recording(replace(request, signal={**request.signal, **typed}))

        self._session.worker.submit(OPENING, partial(open_for_dialog, path, choices), ask, self.fail)

    def _ask_annotations(self, request: Request, question: ListQuestion) -> None:
        offers = [
            Offer(
                "Choose a file…",
                partial(self._ask_for, "Import annotations", ANNOTATION_FILTER, request, "annotations"),
            )
        ]
        if not is_review(request.path):
            offers.append(
                Offer(
                    "Open without annotations",
                    lambda: self.open_recording(replace(request, without_annotations=True), question),
                )
            )
        explain = partial(tell, self._window, "The annotations could not be read.", question.text, offers)
        if question.path is None or not isinstance(question.cause, ChoiceNeeded):
            explain()
            return

        def answered(choices: AnnotationChoices) -> None:
            self.open_recording(
                replace(request, annotations=question.path, annotation_choices=choices), question
            )

        declined = explain if request.annotations is None else None
        cause = question.cause
        path, signal = (
            (cause.path, cause.signal)
            if isinstance(cause, FileListUnclear)
            else (question.path, question.loaded.signal)
        )
        ask_annotation_choices(self._window, path, signal, request.annotation_choices, answered, declined)


def ask_annotation_choices(
    window: QWidget,
    path: Path,
    signal: Signal,
    choices: AnnotationChoices,
    answered: Callable[[AnnotationChoices], None],
    declined: Callable[[], None] | None = None,
    *,
    for_exclusions: bool = False,
) -> None:
    from ctreview.gui.opening.import_annotations import ImportAnnotationsDialog

    dialog = ImportAnnotationsDialog(path, signal, choices, window, for_exclusions=for_exclusions)
    if declined:
        dialog.rejected.connect(declined)
    show_dialog(dialog, lambda _: answered(dialog.choices()))
