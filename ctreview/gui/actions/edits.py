"""The Edit menu."""

from ctreview.gui.actions.kinds import (
    Action,
    can_redo,
    can_undo,
    editing,
    found_here,
    in_trace,
    sighted_in_trace,
)
from ctreview.review.audit.editor import Editor

EDIT = [
    Action("undo", "&Undo", lambda c: c.deciding.retrace("undo"), "Ctrl+Z", can_undo),
    Action("redo", "&Redo", lambda c: c.deciding.retrace("redo"), "Ctrl+Shift+Z Ctrl+Y", can_redo),
    None,
    Action(
        "take_onset",
        "Take the algorithm's onset",
        editing(lambda e: e.take_algorithm_edge("onset")),
        "O",
        found_here,
        short="Take (O)",
    ),
    Action(
        "take_offset",
        "Take the algorithm's offset",
        editing(lambda e: e.take_algorithm_edge("offset")),
        "P",
        found_here,
        short="Take (P)",
    ),
    Action("set_onset", "Set the onset at the cursor", lambda c: c.editing.set_edge("onset"), "[", in_trace),
    Action(
        "set_offset", "Set the offset at the cursor", lambda c: c.editing.set_edge("offset"), "]", in_trace
    ),
    Action(
        "nudge_earlier",
        "Nudge the last edge earlier",
        lambda c: c.editing.nudge(-1),
        "Alt+Left",
        in_trace,
        repeats=True,
    ),
    Action(
        "nudge_later",
        "Nudge the last edge later",
        lambda c: c.editing.nudge(1),
        "Alt+Right",
        in_trace,
        repeats=True,
    ),
    Action("snap", "Snap edges to the nearest spike"),
    None,
    Action(
        "add",
        "&Add a seizure at the cursor",
        lambda c: c.editing.add_at_cursor(excluded=False),
        "I",
        in_trace,
    ),
    Action(
        "exclude",
        "E&xclude a span at the cursor",
        lambda c: c.editing.add_at_cursor(excluded=True),
        "X",
        in_trace,
    ),
    Action("split", "&Split at the cursor", lambda c: c.editing.split(), "S", in_trace),
    Action("merge", "&Merge with the next", lambda c: c.editing.merge(), "M", sighted_in_trace),
    Action("delete", "&Delete", editing(Editor.delete), "Del Backspace", in_trace),
    Action("note", "&Note…", lambda c: c.editing.write_note(), "N", in_trace),
    Action("label", "&Label…", lambda c: c.editing.choose_label(), "L", in_trace),
    Action("cancel", "Cancel the drag", lambda c: c.canvas.cancel_gesture(), "Esc"),
]
