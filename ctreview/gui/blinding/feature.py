"""Blinding and unblinding the open project, and withholding whatever would give its sessions away."""

from dataclasses import replace

from ctreview.gui.feature.actions import Action, Actions, Menu, Override, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.session.feed import Feed
from ctreview.gui.studies.feature import StudiesFeature
from ctreview.gui.widgets.asking import ask_choice, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.project.blinding import NO_LOCK
from ctreview.project.concealing import Mask
from ctreview.project.project import Project
from ctreview.project.settings import ProjectSettings

# Whole sections, so that an action that is added to one is withheld until it is known to be harmless.
_WITHHELD_SECTIONS = (
    Section.IMPORT,
    Section.EXPORT,
    Section.SLEEP,
    Section.PROJECT_SET_UP,
    Section.VIDEO_CLOCK,
    Section.CLIP,
    Section.ANALYSE,
)
_HARMLESS = {"leave_out"}
_ALSO_WITHHELD = {"blind", "clock", "days", "results"}


class BlindingFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._project = parts.feature(ProjectFeature)
        self._keeper = self._project.keeper
        self._opener = parts.feature(OpeningFeature).opener
        self._masked: Project | None = None
        self._keeper.changed.connect(self._follow)
        self._session.feed.opened.connect(self._follow)
        self._session.left.connect(self._follow)

    def actions(self) -> Actions:
        return {
            Section.PROJECT_SCORING: [
                Action(
                    "blind_project",
                    "&Blind to treatment…",
                    self.blind,
                    enabled=lambda feed: self._project.is_on_confirmed_page(feed) and not self.is_blind(feed),
                    tip="Show every session under a random code, until the project is unblinded",
                    short="Blind to treatment…",
                ),
                Action(
                    "unblind",
                    "Unblind…",
                    self.unblind,
                    enabled=lambda feed: self._project.is_on_confirmed_page(feed) and self.is_blind(feed),
                    tip="Show the animals and groups again. This is logged",
                    short="Unblind…",
                ),
            ]
        }

    def overrides(self) -> list[Override]:
        names = set(_ALSO_WITHHELD)
        for feature in self._parts.features:
            for section, entries in feature.actions().items():
                for entry in entries if section in _WITHHELD_SECTIONS else ():
                    names.update(
                        each.name for each in (entry.entries if isinstance(entry, Menu) else [entry])
                    )
        return [Override(name, None, self.is_blind) for name in names - _HARMLESS]

    def is_blind(self, feed: Feed) -> bool:
        if feed.is_open:
            return feed.view.code is not None
        return self._keeper.view is not None and self._keeper.view.is_blinded

    def blind(self) -> None:
        def switched_on(project: Project) -> ProjectSettings:
            blinding = project.settings.blinding.switched_on(self._opener.reviewer)
            return replace(project.settings, blinding=blinding)

        text = (
            "For everyone, each session then goes by a random code. Names, groups, dates, doses, who "
            "proposed a case, and the results are hidden until someone unblinds the project, which is "
            "logged. Finish the design and the protocol first.\n\n"
            "The number of cases can break the blind. This page shows each session's count of detections "
            "beside its animal and group, and a blind session still shows how many cases it has. So blind "
            "the project before whoever will score it looks at this page."
            f"\n\n{NO_LOCK}"
        )
        offer = Offer("Blind it", lambda: self._keeper.amend(switched_on))
        tell(self._window, "Blind this project to treatment?", text, [offer])

    def unblind(self) -> None:
        view = self._keeper.view
        assert view is not None

        def answered(reason: str) -> None:
            def switched_off(project: Project) -> ProjectSettings:
                blinding = project.settings.blinding.switched_off(self._opener.reviewer, reason)
                return replace(project.settings, blinding=blinding)

            self._keeper.amend(switched_off)

        prompt = (
            f"{view.progress}. Unblinding shows everyone the animals and groups. It is logged with your "
            "name, and the methods report it, with every decision that comes after it.\n\nType the reason:"
        )
        ask_choice(self._window, "Unblind the project", prompt, [""], answered, free=True)

    def _follow(self) -> None:
        view = self._keeper.view
        feed = self._session.feed
        if not self.is_blind(feed):
            self._masked = None
            if not self._opener.is_opening:
                self._opener.use_mask(None)
            return
        self._parts.feature(StudiesFeature).close()
        if view and view.is_blinded and view.project is not self._masked and not feed.is_open:
            self._masked = view.project
            self._opener.use_mask(Mask.of_project(view.project))
