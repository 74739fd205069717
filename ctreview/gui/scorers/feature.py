"""The reviewer's name and own review, the second scorer's share, agreement and adjudication."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt

from ctreview.core.errors import InputError, warn
from ctreview.core.progress import report_progress
from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Override, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import always, in_trace
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.scorers.dialogs import agreement_dialog, ask_second_scorer
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.asking import ask_choice, show_dialog, tell
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.project.agreement import NO_PAIRS, SessionAgreement, project_agreement, session_agreement
from ctreview.review.audit.editor import Editor
from ctreview.review.model.actions import LogAction
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import animals_reviews
from ctreview.review.scorers.consensus import Adjudicated, take_answer
from ctreview.review.scorers.sessions import adjudicate_session, count_opinions
from ctreview.review.storage.independence import edits_by, holds_unseen_answers
from ctreview.review.storage.own_reviews import scorers_of
from ctreview.review.storage.review_file import login_name

_JOB = "scorers"
_OF_EVERYONE = ("results", "cohort", "agreement", "spot_check")  # the actions that sum up others' answers


class ScorersFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._opener = parts.feature(OpeningFeature).opener
        self._project = parts.feature(ProjectFeature)
        self._keeper = self._project.keeper
        self._opener.shown.connect(self._log_sight_of_answers)

    def actions(self) -> Actions:
        def has_subject(feed: Feed) -> bool:
            return feed.is_open or self._project.is_on_confirmed_page(feed)

        def can_take(feed: Feed) -> bool:
            return in_trace(feed) and len(feed.view.answers) > 1 and feed.view.current_row is not None

        def take(position: int) -> None:
            self._session.do(lambda editor: take_answer(editor, position), frame=True)

        return {
            Section.SCORERS: [
                Action("agreement", "Agreement of the scorers…", self.show_agreement, enabled=has_subject),
                Action(
                    "adjudicate",
                    "Ad&judicate…",
                    self.adjudicate,
                    enabled=has_subject,
                    tip="Accept what the scorers agree on, and queue the rest",
                ),
                Action("take_first", "Take the first scorer's answer", partial(take, 0), "F7", can_take),
                Action("take_second", "Take the second scorer's answer", partial(take, 1), "F8", can_take),
            ],
            Section.REVIEWER: [
                Action("reviewer", "Reviewer's name…", self.name_reviewer, enabled=always),
                Action(
                    "own_review",
                    "My own review",
                    self.switch_review,
                    tip="Score it apart from everyone else, or go back to the session's review",
                    checked=lambda feed: feed.is_open and feed.view.owner is not None,
                ),
            ],
            Section.PROJECT_SCORING: [
                Action(
                    "second_scorer",
                    "&Second scorer…",
                    self.add_second_scorer,
                    enabled=self._project.is_on_confirmed_page,
                    tip="Give someone a random share of the sessions, to score on their own",
                    short="Second scorer…",
                )
            ],
        }

    def overrides(self) -> list[Override]:
        return [Override(name, None, self._is_scoring_apart) for name in _OF_EVERYONE]

    def ask_name_once(self) -> None:
        """Ask for the name when something first opens. Until it is answered, the login name stands."""
        preferences = self._state.preferences
        if self._opener.given_name:
            return
        self._opener.given_name = self._opener.reviewer
        preferences.reviewer = self._opener.reviewer
        text = f"What is your name? It goes with your decisions, and is “{preferences.reviewer}” for now."
        notice = Notice(text, [Offer("Give my name…", self.name_reviewer)], is_warning=False)

        def ask() -> None:
            for signal in signals:
                signal.disconnect(ask)
            self.noticed.emit(notice)

        signals = (self._opener.shown, self._session.left)
        for signal in signals:
            signal.connect(ask)

    def name_reviewer(self) -> None:
        prompt = "Whose name goes with the edits from now on?"
        ask_choice(self._window, "Reviewer", prompt, [self._opener.reviewer], self._take_name, free=True)

    def switch_review(self) -> None:
        is_own = self._session.feed.view.owner is not None
        decided, cases = self._session.feed.view.progress
        if is_own and decided < cases and self._have_others_answered():
            text = (
                f"You have {counted(cases - decided, 'case')} left to decide. The session's review holds "
                "someone else's answers, and your decisions would no longer be independent of them."
            )
            tell(self._window, "Finish your own review first.", text)
            return
        request = replace(self._request(), reviewer=self._opener.reviewer, independent=not is_own)
        self._opener.open_recording(request)

    def add_second_scorer(self) -> None:
        def answered(name: str, percent: int) -> None:
            self._keeper.amend(lambda project: project.with_second_scorer(name, percent))

        ask_second_scorer(self._window, answered)

    def show_agreement(self) -> None:
        view = self._keeper.view
        request = self._request() if self._session.is_open else None

        def work() -> list[SessionAgreement]:
            if request:
                return [each for each in [session_agreement("", request)] if each.is_scored_twice]
            assert view is not None
            return project_agreement(view.project)

        def show(sessions: list[SessionAgreement]) -> None:
            if sessions:
                show_dialog(agreement_dialog(self._window, sessions))
            else:
                tell(self._window, "There is nothing to compare.", NO_PAIRS)

        self._session.save()
        self._session.worker.submit(_JOB, work, show, self._tell)

    def adjudicate(self) -> None:
        view = self._keeper.view
        if self._session.is_open:
            requests = {"": self._request()}
        else:
            assert view is not None
            requests = {view.label(each).name: view.project.request(each) for each in view.included}
        text = (
            "Every case on which the scorers agree is decided in one step, with the mean of their edges. The "
            "others are queued with both answers. The results use this consensus, and each person's own "
            "answers are kept as they are."
        )
        offer = Offer("Adjudicate", partial(self._adjudicate, requests))
        tell(self._window, "Make the consensus?", text, [offer])

    def _adjudicate(self, requests: dict[str, Request]) -> None:
        adjudicator = self._opener.reviewer

        def work() -> dict[str, Adjudicated]:
            if len(requests) == 1:
                return {name: adjudicate_session(each, adjudicator) for name, each in requests.items()}
            done = {}
            for position, (name, request) in enumerate(requests.items()):
                report_progress("Adjudicating", position / len(requests))
                try:
                    if count_opinions(animals_reviews(request)[1]) > 1:
                        done[name] = adjudicate_session(request, adjudicator)
                except InputError as error:
                    warn(f"{name} has no consensus yet. {error}")
            return done

        self._session.save()
        self._session.worker.submit(_JOB, work, partial(self._show_adjudicated, requests), self._tell)

    def _show_adjudicated(self, requests: dict[str, Request], done: dict[str, Adjudicated]) -> None:
        agreed = sum(each.agreed for each in done.values())
        disputed = sum(each.disputed for each in done.values())
        text = f"The scorers agree on {counted(agreed, 'case')}, and differ on {disputed:,}."
        if self._session.is_open:
            (request,) = requests.values()
            self._opener.open_recording(replace(request, reviewer=self._opener.reviewer, independent=False))
            self._opener.shown.connect(
                lambda: self._session.said.emit(text), Qt.ConnectionType.SingleShotConnection
            )
            return
        self._keeper.update_statuses()
        text = f"{counted(len(done), 'session')} adjudicated. {text}"
        first = next((requests[name] for name, each in done.items() if each.disputed), None)
        offers = []
        if first:
            request = replace(first, reviewer=self._opener.reviewer, independent=False)
            offers.append(Offer("Open the first", partial(self._opener.open_recording, request)))
        self.noticed.emit(Notice(text, offers, is_warning=False))

    def _have_others_answered(self) -> bool:
        _, reviews = animals_reviews(self._request())
        shared = (review for review in reviews if not review.settings.owner)
        return any(name != self._opener.reviewer for review in shared for name in scorers_of(review))

    def _log_sight_of_answers(self) -> None:
        """Record that someone has opened another's answers, so that their later edits are not compared."""
        name = self._opener.given_name

        def log(editor: Editor) -> None:
            assert name is not None
            _, reviews = animals_reviews(self._request())
            editor.audit.review.log_event(
                LogAction.SEE_ANSWERS, {"edit_counts": {name: edits_by(name, reviews)}}
            )
            editor.audit.follow_log()

        if name and holds_unseen_answers(self._session.audit.review.stored, name):
            self._session.do(log)

    def _take_name(self, name: str) -> None:
        """Go on under a name. The open review is resolved again, since it may hold another's answers."""
        preferences = self._state.preferences
        before = self._opener.reviewer
        self._opener.given_name = name or login_name()
        preferences.reviewer = self._opener.reviewer
        if self._opener.reviewer == before:
            return
        self._keeper.see_as(self._opener.reviewer)
        view = self._keeper.view
        if view and (view.project.settings.second_scorers or not self._session.is_open):
            self._project.show_page()
        elif self._session.is_open:
            review = self._session.audit.review
            if not review.settings.owner:
                review.reviewer = self._opener.reviewer
            self._opener.open_recording(self._request())

    def _request(self) -> Request:
        """Return what opens the animal on show again, in whoever's review."""
        audit = self._session.audit
        channel, reference = audit.review.stored.channel_and_reference
        signal = {} if channel is None else {"channel": channel, "reference": reference}
        return Request(audit.signal.path or audit.review.path, signal, code=audit.code)

    def _is_scoring_apart(self, feed: Feed) -> bool:
        """Return whether the reviewer has work of their own left, which others' answers must not sway."""
        view = self._keeper.view
        if feed.is_open:
            decided, cases = feed.view.progress
            if feed.view.owner is not None and decided < cases:
                return True
        is_second = view is not None and any(session.independent for session in view.project.sessions)
        return bool(view and is_second and view.next_unfinished(self._project.current))
