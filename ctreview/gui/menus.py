"""Turning the table of actions into Qt's menus and shortcuts."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QHBoxLayout, QMainWindow, QMenu, QMenuBar, QWidget

from ctreview.gui.actions import CONTEXT_MENU, HELP_ORDER, MENUS, TOOLBAR, Action, Menu, Run
from ctreview.gui.panels.fields import action_button
from ctreview.gui.preferences import Preferences
from ctreview.gui.session import Session


class Menus:
    def __init__(
        self, window: QMainWindow, session: Session, preferences: Preferences, run: Callable[[Run], object]
    ) -> None:
        self._window, self._session, self._preferences, self._run = window, session, preferences, run
        self.actions: dict[str, QAction] = {}
        self.by_title: dict[str, QMenu] = {}
        self._declared: list[Action] = []
        for menu in MENUS:
            self._add_menu(window.menuBar(), menu)
        self.actions["blind"].setCheckable(True)
        self.actions["quit"].setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self.context = QMenu(window)
        for name in CONTEXT_MENU:
            self.context.addAction(self.actions[name]) if name else self.context.addSeparator()
        self._add_toolbar()
        session.changed.connect(self._update)
        self._update()

    def keyed(self) -> list[QAction]:
        """The actions that have keys, those of the review first."""
        menus = [self.by_title[title] for title in HELP_ORDER]
        return [action for menu in menus for action in menu.actions() if action.shortcuts()]

    def _add_menu(self, parent: QMenu | QMenuBar, menu: Menu) -> None:
        built = self.by_title[menu.title] = parent.addMenu(menu.title)
        for entry in menu.entries:
            if entry is None:
                built.addSeparator()
            elif isinstance(entry, Menu):
                self._add_menu(built, entry)
            else:
                built.addAction(self._build(entry))

    def _build(self, declared: Action) -> QAction:
        action = self.actions[declared.name] = QAction(
            declared.text, self._window, autoRepeat=declared.repeats
        )
        self._declared.append(declared)
        action.setShortcuts([QKeySequence(key) for key in declared.keys.split()])
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((declared.tip or declared.text.replace("&", "")) + f" ({key})" * bool(key))
        action.setMenuRole(
            {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}.get(
                declared.name, QAction.MenuRole.NoRole
            )
        )
        if declared.short:
            action.setIconText(declared.short)
        if run := declared.run:
            action.triggered.connect(lambda: self._run(run))
        else:
            action.setCheckable(True)
            action.setChecked(self._preferences[declared.name])
            action.toggled.connect(partial(self._preferences.__setitem__, declared.name))
        return action

    def _add_toolbar(self) -> None:
        """In the menu bar's corner, which leaves the trace a row more. macOS has no such corner."""
        buttons = QWidget()
        row = QHBoxLayout(buttons)
        row.setContentsMargins(0, 1, 6, 1)
        row.setSpacing(4)
        for name in TOOLBAR:
            row.addWidget(action_button(self.actions[name]))
        if self._window.menuBar().isNativeMenuBar():
            toolbar = self._window.addToolBar("Toolbar")
            toolbar.setObjectName("Toolbar")
            toolbar.addWidget(buttons)
        else:
            self._window.menuBar().setCornerWidget(buttons)
        self.toolbar = buttons

    def _update(self) -> None:
        for declared in self._declared:
            self.actions[declared.name].setEnabled(declared.enabled(self._session))
        self.actions["blind"].setChecked(self._session.is_open and self._session.audit.blind)
