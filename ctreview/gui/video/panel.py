"""The video's panel: the picture, and the controls under it."""

from collections.abc import Callable, Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ctreview.core.timetext import format_time
from ctreview.formats.video.frames import WHOLE
from ctreview.gui.video.picture import PictureView
from ctreview.gui.video.player import SPEEDS, Player
from ctreview.gui.video.store import VideoStore
from ctreview.gui.video.words import describe_clock
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ChoiceBox, ElidedLabel, action_button, tint
from ctreview.gui.widgets.masking import masked

_OLD_FRAME_S = 0.3  # a frame that stands in for dropped ones could pass for stillness


class VideoPanel(QWidget):
    def __init__(
        self,
        state: ViewerState,
        player: Player,
        store: VideoStore,
        actions: Mapping[str, QAction],
        play: Callable[[], object],
    ) -> None:
        super().__init__()
        self._state, self._player, self._store = state, player, store
        self.picture = PictureView(player)
        self.picture.area_chosen.connect(store.set_area)
        self.play = QToolButton(focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName="Play", text="Pause")
        self.play.setToolTip("Play the case, or pause (Space)")
        self.play.setFixedWidth(self.play.sizeHint().width() + 8)
        self.play.clicked.connect(lambda: play())
        self.speed = ChoiceBox({speed: f"{speed:g}×" for speed in SPEEDS}, player.set_speed)
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("Speed (< and >)")
        self.time, self.file, self.clock = ElidedLabel(), ElidedLabel(faint=True), ElidedLabel()
        self.time.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        back, on, clock = (action_button(actions[name]) for name in ("frame_back", "frame_on", "video_clock"))
        self.whole = action_button(actions["whole_picture"])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 4, 2)
        column.setSpacing(2)
        column.addWidget(self.picture, 1)
        for widgets in (
            (back, self.play, on, self.speed, self.time),
            (self.clock, self.whole, clock),
            (self.file,),
        ):
            row = QHBoxLayout()
            row.setSpacing(3)
            for widget in widgets:
                row.addWidget(widget, isinstance(widget, ElidedLabel))
            column.addLayout(row)
        player.changed.connect(self._display)
        state.preferences.changed.connect(self._display)

    def _display(self) -> None:
        player, footage, theme = self._player, self._player.footage, self._state.theme
        self.play.setText("Pause" if player.is_playing else "Play")
        self.whole.setVisible(player.area != WHOLE)
        self.speed.display(player.speed)
        if not (footage.files and self._state.feed.is_open):
            for label in (self.time, self.file, self.clock):
                label.setText("")
            return
        file = footage.file_near(player.playhead_s)
        frame = player.shown.moment.frame if player.shown else None
        age_s = footage.time_in(file, player.playhead_s) - frame.time_s if frame else 0
        self.time.setText(format_time(player.playhead_s, self._state.clock_start))
        name = self._state.view.code or file.path.name
        self.file.setText((f"Frame {age_s:.1f} s old; " if age_s > _OLD_FRAME_S else "") + name)
        words, is_in_doubt = describe_clock(self._store.settings, footage, file)
        self.clock.setText(masked(words))
        tint(self.clock, theme.caution if is_in_doubt else theme.ink)
