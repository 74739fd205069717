"""The video's entries in the menus."""

from ctreview.gui.feature.actions import Action, Actions, Menu, Section
from ctreview.gui.feature.conditions import in_trace
from ctreview.gui.session.feed import Feed
from ctreview.gui.video.beside import BesideTrace
from ctreview.gui.video.commands import VideoCommands
from ctreview.gui.video.player import Player
from ctreview.gui.viewer.viewport import Viewport


def _has_video(feed: Feed) -> bool:
    return feed.is_open and feed.has_video


def _has_video_and_trace(feed: Feed) -> bool:
    return _has_video(feed) and in_trace(feed)


def video_actions(
    commands: VideoCommands, player: Player, beside: BesideTrace, viewport: Viewport
) -> Actions:
    return {
        Section.IMPORT: [
            Menu(
                "videos",
                "&Videos",
                [
                    Action("choose_videos", "&Choose them…", commands.choose_videos),
                    Action("find_videos", "&Find them by name", commands.find_by_name),
                    Action("no_video", "Use &no video", commands.use_none, enabled=_has_video),
                ],
            )
        ],
        Section.PAGES: [
            Action(
                "mark",
                "Play the case, or mark it as odd in the gallery",
                commands.play_case,
                "Space",
                _has_video,
                after="gallery",
            )
        ],
        Section.PLAY: [
            Action(
                "play_on", "&Play on from the playhead", commands.play_on, "Shift+Space", _has_video_and_trace
            ),
            Action(
                "frame_back",
                "A frame back",
                lambda: player.step(-1),
                ",",
                _has_video,
                short="‹",
                repeats=True,
            ),
            Action(
                "frame_on", "A frame on", lambda: player.step(1), ".", _has_video, short="›", repeats=True
            ),
            Action("slower", "S&lower", lambda: player.change_speed(-1), "<", _has_video),
            Action("faster", "&Faster", lambda: player.change_speed(1), ">", _has_video),
            Action(
                "playhead_to_cursor",
                "Put the playhead at the cursor",
                lambda: player.seek(viewport.cursor_s),
                "V",
                _has_video_and_trace,
            ),
        ],
        Section.PLAYHEAD_EDGES: [
            Action(
                "onset_at_playhead",
                "Set the onset at the playhead",
                lambda: commands.set_edge("onset"),
                "{",
                _has_video_and_trace,
            ),
            Action(
                "offset_at_playhead",
                "Set the offset at the playhead",
                lambda: commands.set_edge("offset"),
                "}",
                _has_video_and_trace,
            ),
        ],
        Section.PICTURE: [
            Action("video_panel", "Show the &video", beside.switch, enabled=_has_video),
            Action("choose_area", "&Zoom to a cage…", commands.choose_area, enabled=_has_video),
            Action(
                "whole_picture", "The &whole picture", commands.show_whole, "", _has_video, short="Zoom out"
            ),
            Action("movement", "&Movement under the trace", enabled=_has_video),
        ],
        Section.VIDEO_CLOCK: [
            Action(
                "video_clock", "Set the video's &clock…", commands.set_offset, "", _has_video, short="Clock…"
            ),
            Action(
                "match_frame",
                "Match the video's frame to the cursor",
                commands.match,
                "Shift+V",
                _has_video_and_trace,
            ),
            Action("reset_video_clock", "&Reset the video's clock", commands.reset_clock, enabled=_has_video),
        ],
        Section.CLIP: [
            Action("save_clip", "&Save the case as a clip…", commands.save_clip, enabled=_has_video_and_trace)
        ],
    }
