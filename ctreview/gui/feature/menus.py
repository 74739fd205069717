"""Turning the features' actions into Qt's menus and shortcuts."""

from functools import partial

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QApplication, QDockWidget, QMainWindow, QMenu

from ctreview.gui.feature.actions import Action, Actions, Menu, Override, Section
from ctreview.gui.viewer.state import ViewerState

_HELP_ORDER = ("&Review", "&Edit", "&View", "Vide&o", "&Detect", "&File", "&Project", "&Analyse", "&Help")
_CONTEXT_MENU = (
    ("accept", "reject", "unsure"),
    ("set_onset", "set_offset", "split", "merge", "delete"),
    ("add", "exclude", "note", "label"),
)
_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


class _KeyGuard(QObject):
    """A filter that keeps the main window's keys from acting in other windows.

    macOS hands the menu bar's keys to every window of the program, and Qt hands them to some.
    """

    def eventFilter(self, action: QAction, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Shortcut or action.menuRole() == QAction.MenuRole.QuitRole:
            return False
        active = QApplication.activeWindow()
        return not (active is self.parent() or isinstance(active, QDockWidget))


class Menus:
    def __init__(
        self, window: QMainWindow, state: ViewerState, declared: list[Actions], overrides: list[Override]
    ) -> None:
        self._window = window
        self._feed = state.feed
        self._preferences = state.preferences
        self._overrides = sorted(overrides, key=lambda override: override.run is not None)
        self.actions: dict[str, QAction] = {}
        self.by_title: dict[str, QMenu] = {}
        self._declared: list[Action] = []
        self._key_guard = _KeyGuard(window)
        for section in Section:
            self._add_section(section.menu_title, _entries_of(section, declared))
        self.actions["quit"].setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self.context = QMenu(window)
        for names in _CONTEXT_MENU:
            self.context.addSeparator()  # Qt hides one that comes first
            self.context.addActions([self.actions[name] for name in names])
        self._feed.changed.connect(self.update)
        self._feed.project_page_changed.connect(self.update)
        self._feed.leaving.connect(self.context.close)  # its entries were about that recording
        self.update()

    def keyed(self) -> list[QAction]:
        """Return the actions that have keys, those of the review first."""
        menus = [self.by_title[title] for title in _HELP_ORDER]
        return [
            action
            for menu in menus
            for action in _actions_in(menu)
            if action.shortcuts() and action.isVisible()
        ]

    def _add_section(self, title: str, entries: list[Action | Menu]) -> None:
        if title in self.by_title:
            self.by_title[title].addSeparator()
        else:
            self.by_title[title] = self._window.menuBar().addMenu(title)
        menu = self.by_title[title]
        for entry in entries:
            if isinstance(entry, Menu):
                self.by_title[entry.title] = menu.addMenu(entry.title)
                self.by_title[entry.title].addActions([self._build(each) for each in entry.entries])
            else:
                menu.addAction(self._build(entry))

    def _build(self, declared: Action) -> QAction:
        action = QAction(declared.text, self._window, autoRepeat=declared.repeats)
        self.actions[declared.name] = action
        self._declared.append(declared)
        action.setShortcuts([QKeySequence(key) for key in declared.keys.split()])
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((declared.tip or declared.text.replace("&", "")) + (f" ({key})" if key else ""))
        action.setMenuRole(_ROLES.get(declared.name, QAction.MenuRole.NoRole))
        action.installEventFilter(self._key_guard)
        action.setCheckable(declared.run is None or declared.checked is not None)
        if declared.short:
            action.setIconText(declared.short)
        if declared.run:
            action.triggered.connect(lambda: self._run(declared))
        else:
            action.setChecked(self._preferences[declared.name])
            action.triggered.connect(partial(self._preferences.__setitem__, declared.name))
            # The program sets some too, such as the clock for a timeline.
            self._preferences.changed.connect(lambda: action.setChecked(self._preferences[declared.name]))
        return action

    def _override_of(self, declared: Action) -> Override | None:
        in_force = (each for each in self._overrides if each.name == declared.name and each.when(self._feed))
        return next(in_force, None)

    def _run(self, declared: Action) -> None:
        if run := (self._override_of(declared) or declared).run:
            run()
        if declared.checked:  # Qt has toggled it, even if the change was refused
            self.actions[declared.name].setChecked(declared.checked(self._feed))

    def update(self) -> None:
        """Enable and check the actions as things stand now."""
        for declared in self._declared:
            action = self.actions[declared.name]
            override = self._override_of(declared)
            action.setEnabled(override.run is not None if override else declared.enabled(self._feed))
            if declared.checked:
                action.setChecked(declared.checked(self._feed))


def _actions_in(menu: QMenu) -> list[QAction]:
    """Return a menu's actions, with those of its submenus."""
    actions = []
    for action in menu.actions():
        submenu = action.menu()
        actions += _actions_in(submenu) if submenu else [action]
    return actions


def _entries_of(section: Section, declared: list[Actions]) -> list[Action | Menu]:
    """Return a section's entries in the order of the features, but for those that name their place."""
    entries: list[Action | Menu] = []
    for actions in declared:
        for entry in actions.get(section, []):
            names = [each.name for each in entries]
            entries.insert(names.index(entry.after) + 1 if entry.after else len(entries), entry)
    return entries
