"""What the user has chosen for the window, kept between runs."""

from pathlib import Path
from typing import Any, NamedTuple

from PyQt6.QtCore import QByteArray, QObject, QSettings, Qt, pyqtSignal
from PyQt6.QtGui import QGuiApplication

from ctreview.core.folders import data_folder
from ctreview.core.summary_cache import digest
from ctreview.gui.widgets.theme import Theme, make_theme
from ctreview.project.concealing import is_in_blind_project, outside_blind_projects
from ctreview.review.audit.paging import PAGE_SIZES

_RECENT_COUNT = 8
_SWITCHES = (
    "clock",
    "colour_blind",
    "snap",
    "against_reviewed",
    "strength",
    "spectrogram",
    "variance",
    "autocorrelation",
)


class ProjectNote(NamedTuple):
    """How a project was left on this computer."""

    progress: str = ""
    place: str = ""  # where the work stopped


class Preferences(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.file = QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat, self)
        self.file.setValue("format", self.file.value("format", 1))
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        defaults = {**dict.fromkeys(_SWITCHES, False), "movement": True, "dark": system_is_dark}
        self._switches = {
            name: str(self.file.value(name, default)).lower() == "true" for name, default in defaults.items()
        }

    def __getitem__(self, switch: str) -> bool:
        return self._switches[switch]

    def __setitem__(self, switch: str, on: bool) -> None:
        self._switches[switch] = on
        self.file.setValue(switch, on)
        self.changed.emit()

    @property
    def theme(self) -> Theme:
        return make_theme(self["dark"], self["colour_blind"])

    @property
    def reviewer(self) -> str | None:
        """The reviewer's name, once it has been asked for."""
        return str(self.file.value("reviewer") or "") or None

    @reviewer.setter
    def reviewer(self, name: str) -> None:
        self.file.setValue("reviewer", name)

    @property
    def page_size(self) -> int:
        stored = str(self.file.value("page_size"))
        return next((size for size in PAGE_SIZES if str(size) == stored), PAGE_SIZES[1])

    @page_size.setter
    def page_size(self, size: int) -> None:
        self.file.setValue("page_size", size)

    @property
    def recent(self) -> list[Path]:
        paths: Any = self.file.value("recent") or []
        stored = map(Path, [paths] if isinstance(paths, str) else paths)
        return list(dict.fromkeys(map(outside_blind_projects, stored)))

    @property
    def recent_folder(self) -> Path:
        """Return the folder in which a file dialog starts."""
        folders = (path if path.is_dir() else path.parent for path in self.recent if path.parent.is_dir())
        folder = next(folders, Path.home())
        return folder.parent if is_in_blind_project(folder) else folder

    def stored_bytes(self, name: str) -> QByteArray:
        stored = self.file.value(name)
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def project_note(self, folder: Path) -> ProjectNote:
        key = _key_of(folder)
        return ProjectNote(*(str(self.file.value(f"{key}/{name}") or "") for name in ProjectNote._fields))

    def note_project(self, folder: Path, note: ProjectNote) -> None:
        if note != self.project_note(folder):
            for name, text in note._asdict().items():
                self.file.setValue(f"{_key_of(folder)}/{name}", text)

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([outside_blind_projects(path.absolute()), *self.recent])
        self.file.setValue("recent", [str(each) for each in paths][:_RECENT_COUNT])


def _key_of(folder: Path) -> str:
    return f"project-{digest(str(folder.absolute()))}"
