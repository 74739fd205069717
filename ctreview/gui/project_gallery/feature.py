"""Filling the project's gallery, and the keys that differ from those of one session's."""

from functools import partial
from typing import Literal

from PyQt6.QtCore import QTimer

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.progress import as_part_of
from ctreview.gui.feature.actions import Override
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import on_project_page
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import GALLERY, ProjectFeature
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.gui.widgets.worker import Worker
from ctreview.project.reviewing.gallery import ProjectGallery
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.project.session import ProjectSession
from ctreview.project.view import ProjectView
from ctreview.review.audit.audit import Audit
from ctreview.review.cases.learning import Learned

_JOINING = "joining the gallery"
_GAIN_A_KEY = 1.25


class ProjectGalleryFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self.gallery: ProjectGallery | None = None  # it is kept while the page or a session is on show
        self._project = parts.feature(ProjectFeature)
        self._keeper = self._project.keeper
        self._learner = Worker(self)
        self._opened_for: object = None  # the folder, and whatever else the sessions were opened with
        self._opened: dict[str, tuple[str, ...]] = {}  # the files that each session was opened with
        self._project.gallery_wanted.connect(self.show)
        self._keeper.changed.connect(self._follow_project)
        self._session.feed.opened.connect(self._note_visit)
        self._session.gallery_leaving.connect(self._note_progress)
        self._session.gallery_edited.connect(self._learn)

    def overrides(self) -> list[Override]:
        amplify = self._state.viewport.amplify
        return [
            Override("gallery", self._project.show_page, on_project_page),
            Override("open_case", self._visit, on_project_page),
            Override("open_case", self.show, self._is_visiting),
            Override("undo", partial(self._step, "undo"), partial(self._can_step, "undo")),
            Override("redo", partial(self._step, "redo"), partial(self._can_step, "redo")),
            Override("more_gain", partial(amplify, _GAIN_A_KEY), on_project_page),
            Override("less_gain", partial(amplify, 1 / _GAIN_A_KEY), on_project_page),
        ]

    def workers(self) -> list[Worker]:
        return [self._learner]

    def show(self) -> None:
        view = self._keeper.view
        if view is None or not view.is_confirmed or self._session.project_gallery:
            return
        if self.gallery is None:
            self.gallery = ProjectGallery(view)
            self._opened_for = _basis_of(view)
        self._session.leave()
        self._project.current = None
        self._project.note_place(GALLERY)
        self.gallery.size = self._state.preferences.page_size
        self.gallery.catch_up()
        self._session.feed.sessions_to_come = len(self._waiting(view))
        self._session.show_project_gallery(self.gallery)
        self._open_next()

    def close(self) -> None:
        """Close every session's review."""
        self._session.worker.cancel(_JOINING)
        self._learner.cancel()
        gallery = self.gallery
        self.gallery = None
        self._opened.clear()
        if gallery:
            with collect_warnings() as warnings:
                gallery.close_reviews()
            self._session.caution(warnings)

    def guidance(self) -> Notice | None:
        """Return the next step, if the page is from before all sessions joined, or every case is decided."""
        feed = self._session.feed
        page = feed.project_page
        gallery = self.gallery
        if page is None or gallery is None or feed.sessions_to_come:
            return None
        if page.progress[0] < page.progress[1]:
            return self._offer_new_page(gallery) if gallery.is_page_early else None
        text = f"Done. All {page.progress[1]:,} cases in the gallery are decided, and saved."
        if self._keeper.view and self._keeper.view.is_blinded:
            text += " Results are withheld until the project is unblinded, on its page."
            return Notice(text, [Offer("Project page (Ctrl+P)", self._project.show_page)], is_warning=False)
        return Notice(text, [Offer("Results (Ctrl+R)", self._project.results_wanted.emit)], is_warning=False)

    def _offer_new_page(self, gallery: ProjectGallery) -> Notice:
        """Leave it to the reviewer, who may be reading the page without having touched it."""
        text = "This page was laid out before all sessions had joined. The next one draws on them all."
        lay_out = partial(self._session.browse, lambda _: gallery.set_order(gallery.order))
        return Notice(text, [Offer("Lay it out again", lay_out)], is_warning=False)

    def _follow_project(self) -> None:
        view = self._keeper.view
        if self.gallery is None:
            return
        places = {session.place for session in view.included} if view else set()
        has_all = all(session.place in places for session in self.gallery.sessions)
        if view and has_all and _basis_of(view) == self._opened_for:
            self.gallery.take_view(view)
            self._open_next()
            return
        was_on_show = self._session.project_gallery is not None
        self._session.worker.cancel(_JOINING)
        self.close()
        if was_on_show:
            self._session.leave()
            self.show()

    def _waiting(self, view: ProjectView) -> list[ProjectSession]:
        """Return the sessions to open: first those that are indexed, then from where the indexing is not."""
        waiting = [each for each in view.included if self._opened.get(each.place) != each.files]
        indexed = [each for each in waiting if each in view.statuses]
        return [*indexed, *(each for each in reversed(waiting) if each not in view.statuses)]

    def _open_next(self) -> None:
        """Open one more session. The window's one worker does it, so that none is opened twice at once."""
        view = self._keeper.view
        if view is None or self._session.project_gallery is None or self._session.worker.is_doing(_JOINING):
            return
        waiting = self._waiting(view)
        if not waiting:
            return
        session = waiting[0]
        request = view.project.request(session)
        reviewer = self._parts.feature(OpeningFeature).opener.reviewer
        count = len(view.included)
        activity = f"Opening session {count - len(waiting) + 1} of {count}"

        def work() -> Audit:
            with as_part_of(activity, 1 - len(waiting) / count):
                return open_without_samples(request, reviewer)

        def failed(error: InputError) -> None:
            text = f"{view.label(session).name} is not in the gallery. {error}"
            self.noticed.emit(Notice(text, [Offer("Open it alone", partial(self._open_alone, session))]))
            self._join(session, None)

        self._session.worker.submit(
            _JOINING, work, partial(self._join, session), failed, lambda audit: audit.review.close()
        )

    def _join(self, session: ProjectSession, audit: Audit | None) -> None:
        gallery = self.gallery
        view = self._keeper.view
        assert gallery is not None and view is not None
        self._opened[session.place] = session.files
        self._session.feed.sessions_to_come = len(self._waiting(view))
        if audit:
            gallery.add(session, audit)
        gallery.fill_empty_page(more_will_come=bool(self._session.feed.sessions_to_come))
        self._session.announce_project_page()
        if self._session.feed.sessions_to_come:
            self._open_next()
        else:
            self._learn()

    def _note_progress(self) -> None:
        self._session.worker.cancel(_JOINING)
        if gallery := self.gallery:
            gallery.remember()
            for session, audit in zip(gallery.sessions, gallery.audits, strict=True):
                self._keeper.note_progress(session, *audit.progress, audit.blind)

    def _learn(self) -> None:
        gallery = self.gallery
        if gallery is None or gallery.blind or not gallery.sessions:
            return

        def take(learned: Learned) -> None:
            gallery.take_learned(learned)
            self._session.announce_project_page()

        self._learner.submit("learning", gallery.learning(), take, lambda _: None)

    def _can_step(self, step: str, feed: Feed) -> bool:
        return on_project_page(feed) and self.gallery is not None and self.gallery.can_step(step)

    def _step(self, step: Literal["undo", "redo"]) -> None:
        gallery = self.gallery
        assert gallery is not None
        done = "Undid" if step == "undo" else "Redid"
        self._session.browse(lambda _: self._session.said.emit(f"{done} “{gallery.undo_or_redo(step)}”."))

    def _visit(self) -> None:
        gallery = self.gallery
        if gallery and gallery.page.slots:
            slot = gallery.visit()
            self._open_alone(gallery.sessions[slot.session], slot.span_s)

    def _open_alone(self, session: ProjectSession, span_s: tuple[float, float] | None = None) -> None:
        self._session.worker.cancel(_JOINING)
        self._project.open_session(session, span_s)

    def _is_visiting(self, feed: Feed) -> bool:
        is_away = feed.is_open and feed.page is None and not (feed.view.is_visiting or feed.is_editing_edges)
        return is_away and self.gallery is not None and self.gallery.is_visiting

    def _note_visit(self) -> None:
        """Have a session opened anew for the gallery, since its channel or its raters may now be changed."""
        if self.gallery and self._project.current:
            self._opened.pop(self._project.current.place, None)
            if self.gallery.is_visiting:
                QTimer.singleShot(0, partial(self._session.said.emit, "Enter returns to the page."))


def _basis_of(view: ProjectView) -> object:
    project = view.project
    settings = project.settings
    return (
        project.folder,
        project.reviewer,
        settings.protocol.detector,
        settings.protocol.montage,
        settings.blinding,
        settings.second_scorers,
    )
