"""The keys and menus of the types of event."""

from collections.abc import Callable
from functools import partial

from ctreview.core.errors import InputError
from ctreview.core.event_types import (
    BUILT_IN_TYPES,
    HIGHEST_RACINE_STAGE,
    POINT_S,
    counted_events,
    event_type_named,
    in_order,
    type_name,
    worded_for,
)
from ctreview.core.timetext import format_time
from ctreview.gui.deciding.feature import DecidingFeature, has_case
from ctreview.gui.feature.actions import Action, Actions, Menu, Override, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import in_trace, on_page
from ctreview.gui.feature.menus import Menus
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.asking import ask_choice
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Editor

_KEYED_TYPES = 6  # any further ones are chosen by name
_KEYED_STAGES = range(1, 7)
_REWORDED = ("accept", "reject", "add")


class EventTypesFeature(Feature):
    def actions(self) -> Actions:
        turning = []
        accepting = []
        for place in range(_KEYED_TYPES):
            title = self._title(place)
            turning.append(
                Action(
                    f"review_type_{place + 1}",
                    f"Review {title}",
                    partial(self._with_type, place, self._session.detecting.turn_to),
                    f"Ctrl+{place + 1}",
                    checked=partial(self._is_on_show, place),
                )
            )
            accept = partial(self._with_type, place, self.accept_as)
            accepting.append(
                Action(f"accept_as_{place + 1}", f"Accept as {title}", accept, f"Alt+{place + 1}", has_cases)
            )
        turning.append(Action("review_own_type", "Review a type of your &own…", self.ask_type_to_review))
        accepting.append(
            Action(
                "accept_as_own", "Accept as a type of your &own…", self.ask_type_to_accept, enabled=has_cases
            )
        )
        stages = [
            Action(
                f"racine_{stage}",
                f"Accept with Racine stage &{stage}",
                partial(self.stage, stage),
                str(stage) if stage in _KEYED_STAGES else "",
                has_single_case,
            )
            for stage in range(HIGHEST_RACINE_STAGE + 1)
        ]
        remove = partial(self._session.do, Editor.remove_stage)
        stages.append(Action("racine_none", "&Remove the stage", remove, enabled=has_single_case))
        return {
            Section.DECIDE: [
                Menu("accept_as", "Accept as a t&ype", accepting, after="unsure"),
                Menu("racine", "Ra&cine stage", stages, after="accept_as"),
                Menu("event_type", "Type of e&vent", turning),
            ]
        }

    def overrides(self) -> list[Override]:
        return [Override("add", self.add_point, adds_points)]

    def add_widgets(self, menus: Menus) -> None:
        self._actions = menus.actions
        self._texts = {name: menus.actions[name].text() for name in _REWORDED}
        self._session.feed.on_change(Change.CONTENT, self._name_actions)
        self._name_actions()

    def accept_as(self, event_type: str) -> None:
        said = self._session.said

        def accept(editor: Editor) -> None:
            editor.accept_as(event_type)
            said.emit(f"Accepted as {event_type}.")

        if on_page(self._session.feed):
            self._session.browse(
                lambda gallery: said.emit(
                    f"Accepted {counted_events(gallery.decide_rest('accept', event_type), event_type)}."
                )
            )
        else:
            self._parts.feature(DecidingFeature).decide_with(accept)

    def stage(self, racine: int) -> None:
        def stage(editor: Editor) -> None:
            event = editor.stage(racine)
            where = format_time(event.onset_s, self._state.clock_start, 0)
            noun = event_type_named(event.event_type).noun
            self._session.said.emit(f"The {noun} at {where} has Racine stage {racine}.")

        self._parts.feature(DecidingFeature).decide_with(stage)

    def add_point(self) -> None:
        onset_s = round(self._state.viewport.cursor_s, 3)
        self._session.feed.add_seizure(onset_s, onset_s + POINT_S)

    def ask_type_to_review(self) -> None:
        self._ask_type("Review a type of your own", self._session.detecting.turn_to)

    def ask_type_to_accept(self) -> None:
        self._ask_type("Accept as a type of your own", self.accept_as)

    def _ask_type(self, title: str, use: Callable[[str], None]) -> None:
        handle = self._session.handle

        def answered(typed: str) -> None:
            try:
                event_type = type_name(typed)
            except InputError as error:
                self._tell(error)
                return
            if self._session.is_open and handle == self._session.handle:
                use(event_type)

        prompt = "A name for the type. It gets a lane, a key, a detector and rows of its own in the results."
        ask_choice(
            self._window, title, prompt, ["", *self._types()[len(BUILT_IN_TYPES) :]], answered, free=True
        )

    def _types(self) -> list[str]:
        feed = self._session.feed
        return in_order([*BUILT_IN_TYPES, *(feed.view.event_types if feed.is_open else ())])

    def _title(self, place: int) -> str:
        return next((event_type_named(name).plural for name in self._types()[place : place + 1]), "")

    def _with_type(self, place: int, use: Callable[[str], None]) -> None:
        for event_type in self._types()[place : place + 1]:
            use(event_type)

    def _is_on_show(self, place: int, feed: Feed) -> bool:
        return feed.is_open and self._types()[place : place + 1] == [feed.view.event_type]

    def _name_actions(self) -> None:
        for place in range(len(BUILT_IN_TYPES), _KEYED_TYPES):
            title = self._title(place)
            for name, verb in (
                (f"review_type_{place + 1}", "Review"),
                (f"accept_as_{place + 1}", "Accept as"),
            ):
                self._actions[name].setText(f"{verb} {title}")
                self._actions[name].setVisible(bool(title))
        if self._session.is_open:
            for name, text in self._texts.items():
                self._actions[name].setText(worded_for(self._session.feed.view.event_type, text))


def has_cases(feed: Feed) -> bool:
    return has_case(feed) or (feed.is_open and on_page(feed))


def has_single_case(feed: Feed) -> bool:
    return has_case(feed) and not on_page(feed)


def adds_points(feed: Feed) -> bool:
    return in_trace(feed) and event_type_named(feed.view.event_type).is_point
