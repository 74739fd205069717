"""The one table of actions, from which menus, buttons, shortcuts and help are built."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ctreview.gui.session import Session
from ctreview.review.editor import Editor
from ctreview.review.export import EXPORT_FORMATS

if TYPE_CHECKING:
    from ctreview.gui.window import MainWindow

Run = Callable[["MainWindow"], object]
Condition = Callable[[Session], bool]

_ZOOM = 1.5


def always(session: Session) -> bool:
    return True


def when_open(session: Session) -> bool:
    return session.is_open


def sighted(session: Session) -> bool:
    """For whatever would give away who proposed a case."""
    return session.is_open and not session.audit.blind


def with_raters(session: Session) -> bool:
    return sighted(session) and bool(session.audit.raters)


class Action(NamedTuple):
    name: str
    text: str
    run: Run | None = None  # None makes it the switch of the preference of its name
    keys: str = ""  # alternatives, with spaces between
    enabled: Condition = when_open
    tip: str = ""
    short: str = ""  # on a button
    repeats: bool = False  # while its key is held


class Menu(NamedTuple):
    title: str
    entries: "list[Action | Menu | None]"  # None is a separator


def _edit(command: Callable[[Editor], object], *, frame: bool = False) -> Run:
    return lambda window: window.session.do(command, frame=frame)


def _go(command: Callable[[Editor], object]) -> Run:
    return _edit(command, frame=True)


def _export(format_name: str, window: "MainWindow") -> None:
    window.saver.export(format_name)


def _can_undo(session: Session) -> bool:
    return session.is_open and bool(session.audit.review.history.undoable)


def _can_redo(session: Session) -> bool:
    return session.is_open and bool(session.audit.review.history.redoable)


def _found_here(session: Session) -> bool:
    if not sighted(session) or session.audit.current is None:
        return False
    return bool(session.audit.cases.algorithm.counts[session.audit.current])


def _has_case(session: Session) -> bool:
    return session.is_open and session.audit.current is not None


RECENT, PANELS = Menu("Open &recent", []), Menu("&Panels", [])  # the window fills these two

_OTHER_EXPORTS: "list[Action | Menu | None]" = [
    Action(f"export_{name}", f"{kind.title}…", partial(_export, name), "", sighted)
    for name, kind in EXPORT_FORMATS.items()
    if name != "csv"
]

_FILE = [
    Action(
        "open", "&Open a recording…", lambda w: w.opener.choose_recording(), "Ctrl+O", always, short="Open"
    ),
    Action("open_folder", "Open a &folder…", lambda w: w.opener.choose_folder(), "Ctrl+Shift+O", always),
    RECENT,
    Action("next_recording", "&Next unfinished recording", lambda w: w.open_following(), "Ctrl+PgDown"),
    Action(
        "demo", "Open the &demo", lambda w: w.opener.open_demo(), "", always, "Three simulated recordings"
    ),
    None,
    Action("channel", "&Channel, unit and gain…", lambda w: w.opener.choose_channel()),
    Action("import", "&Import annotations…", lambda w: w.opener.choose_annotations(), "Ctrl+I"),
    Action("import_excluded", "Import excluded spans…", lambda w: w.commands.import_exclusions()),
    None,
    Action(
        "export",
        "&Export the reviewed intervals…",
        partial(_export, "csv"),
        "Ctrl+E",
        sighted,
        short="Export",
    ),
    Menu("Export &as", _OTHER_EXPORTS),
    Action("save_png", "Save the view as PNG…", lambda w: w.saver.save_picture(w.canvas, ".png")),
    Action("save_svg", "Save the view as SVG…", lambda w: w.saver.save_picture(w.canvas, ".svg")),
    None,
    Action("clear_cache", "Clear the cache", lambda w: w.commands.clear_cache(), "", always),
    Action("quit", "&Quit", lambda w: w.close(), "Ctrl+Q", always),
]
_EDIT = [
    Action("undo", "&Undo", lambda w: w.commands.retrace("undo"), "Ctrl+Z", _can_undo),
    Action("redo", "&Redo", lambda w: w.commands.retrace("redo"), "Ctrl+Shift+Z Ctrl+Y", _can_redo),
    None,
    Action(
        "take_onset",
        "Take the algorithm's onset",
        _edit(lambda e: e.take_algorithm_edge("onset")),
        "O",
        _found_here,
        short="Take (O)",
    ),
    Action(
        "take_offset",
        "Take the algorithm's offset",
        _edit(lambda e: e.take_algorithm_edge("offset")),
        "P",
        _found_here,
        short="Take (P)",
    ),
    Action("set_onset", "Set the onset at the cursor", lambda w: w.commands.set_edge("onset"), "["),
    Action("set_offset", "Set the offset at the cursor", lambda w: w.commands.set_edge("offset"), "]"),
    Action(
        "nudge_earlier",
        "Nudge the last edge earlier",
        lambda w: w.commands.nudge(-1),
        "Alt+Left",
        repeats=True,
    ),
    Action(
        "nudge_later", "Nudge the last edge later", lambda w: w.commands.nudge(1), "Alt+Right", repeats=True
    ),
    Action("snap", "Snap edges to the nearest spike"),
    None,
    Action("add", "&Add a seizure at the cursor", lambda w: w.commands.add_at_cursor(excluded=False), "I"),
    Action(
        "exclude", "E&xclude a span at the cursor", lambda w: w.commands.add_at_cursor(excluded=True), "X"
    ),
    Action("split", "&Split at the cursor", lambda w: w.commands.split(), "S"),
    Action("merge", "&Merge with the next", lambda w: w.commands.merge(), "M", sighted),
    Action("delete", "&Delete", _edit(Editor.delete), "Del Backspace"),
    Action("note", "&Note…", lambda w: w.commands.write_note(), "N"),
    Action("label", "&Label…", lambda w: w.commands.choose_label(), "L"),
    Action("cancel", "Cancel the drag", lambda w: w.canvas.cancel_gesture(), "Esc"),
]
_VIEW = [
    Action("left", "A quarter page back", lambda w: w.viewport.pan(-0.25), "Left", repeats=True),
    Action("right", "A quarter page on", lambda w: w.viewport.pan(0.25), "Right", repeats=True),
    Action("page_back", "A page back", lambda w: w.viewport.pan(-1), "PgUp", repeats=True),
    Action("page_on", "A page on", lambda w: w.viewport.pan(1), "PgDown", repeats=True),
    Action("zoom_in", "Zoom in", lambda w: w.viewport.zoom(_ZOOM), "Ctrl++ Ctrl+=", repeats=True),
    Action("zoom_out", "Zoom out", lambda w: w.viewport.zoom(1 / _ZOOM), "Ctrl+-", repeats=True),
    Action("show_all", "The whole recording", lambda w: w.viewport.show(0, w.viewport.duration_s), "Ctrl+0"),
    Action("frame", "Back to the case", lambda w: w.stage.frame_selection(), "F"),
    Action("more_gain", "More gain", lambda w: w.viewport.amplify(_ZOOM), "+ =", repeats=True),
    Action("less_gain", "Less gain", lambda w: w.viewport.amplify(1 / _ZOOM), "-", repeats=True),
    None,
    Action("other_channels", "&Other channels…", lambda w: w.commands.choose_other_channels()),
    Action("spectrogram", "&Spectrogram"),
    Action("variance", "&Variance"),
    Action("autocorrelation", "&Autocorrelation"),
    None,
    Action(
        "clock", "Clock &time", keys="T", enabled=lambda s: s.is_open and s.audit.signal.start is not None
    ),
    Action("against_reviewed", "Class the Algorithm lane against Reviewed", enabled=sighted),
    Action("colour_blind", "&Colour-blind palette", enabled=always),
    Action("dark", "&Dark", enabled=always),
    PANELS,
    Action("reset_panels", "Put the panels back", lambda w: w.docks.reset()),
]
_DETECT = [
    Action("calibrate", "&Calibrate the thresholds", lambda w: w.session.calibrate(), "", sighted),
    Action(
        "best_original",
        "Use the best threshold for the &original",
        lambda w: w.commands.use_best("original"),
        "",
        sighted,
    ),
    Action(
        "best_reviewed",
        "Use the best threshold for the &reviewed",
        lambda w: w.commands.use_best("reviewed"),
        "",
        sighted,
    ),
    None,
    Action("save_parameters", "&Save the parameters…", lambda w: w.commands.save_parameters()),
    Action("delete_parameters", "&Delete saved parameters…", lambda w: w.commands.delete_parameters()),
    None,
    Action("sleep", "&Propose sleep to exclude", lambda w: w.commands.propose_sleep()),
]
_REVIEW = [
    Action(
        "accept",
        "&Accept: a seizure",
        lambda w: w.commands.decide("accept"),
        "A",
        _has_case,
        short="Accept (A)",
    ),
    Action(
        "reject",
        "&Reject: no seizure",
        lambda w: w.commands.decide("reject"),
        "R",
        _has_case,
        short="Reject (R)",
    ),
    Action("unsure", "&Unsure", lambda w: w.commands.decide("unsure"), "U", _has_case, short="Unsure (U)"),
    Action("next", "&Next case", _go(lambda e: e.step(1)), "Down", repeats=True),
    Action("previous", "&Previous case", _go(lambda e: e.step(-1)), "Up", repeats=True),
    Action(
        "accept_matches", "Accept all &matches", lambda w: w.commands.accept_matches(), "Shift+A", sighted
    ),
    Action(
        "start_from_detections",
        "Start from the detections",
        _go(Editor.start_from_detections),
        "",
        lambda s: sighted(s) and not s.audit.layers.seizures,
    ),
    None,
    Action("add_rater", "Add a rater…", lambda w: w.commands.add_rater(), "", sighted),
    Action(
        "next_disagreement",
        "Next &disagreement of raters",
        _go(Editor.next_disagreement),
        "D",
        with_raters,
        short="Next disagreement (D)",
    ),
    Action(
        "start_from_majority",
        "Start from the majority vote",
        lambda w: w.commands.start_from_majority(),
        "",
        with_raters,
        "Replaces the Reviewed lane; Undo brings it back",
    ),
    Action("remove_rater", "Remove a rater…", lambda w: w.commands.remove_rater(), "", with_raters),
    None,
    Action("blind", "&Blind review", lambda w: w.session.set_blind(not w.session.audit.blind), "Ctrl+B"),
    Action("reviewer", "Reviewer's name…", lambda w: w.commands.name_reviewer(), "", always),
]
_ANALYSE = [
    Action("study", "This &recording…", lambda w: w.analyses.open_study(), "", sighted),
    Action(
        "cohort",
        "A &cohort…",
        lambda w: w.analyses.choose_cohort(w.opener.folder),
        "",
        lambda s: sighted(s) or not s.is_open,
    ),
    Action("szcore", "&SzCORE scores…", lambda w: w.analyses.open_szcore(), "", sighted),
]
_HELP = [
    Action("help", "&Keys, mouse and colours", lambda w: w.show_help(), "? F1", always, short="Help"),
    Action("about", "&About ctreview", lambda w: w.show_about(), "", always),
]

MENUS = [
    Menu(title, list(entries))
    for title, entries in (
        ("&File", _FILE),
        ("&Edit", _EDIT),
        ("&View", _VIEW),
        ("&Detect", _DETECT),
        ("&Review", _REVIEW),
        ("&Analyse", _ANALYSE),
        ("&Help", _HELP),
    )
]
HELP_ORDER = ("&Review", "&Edit", "&View", "&File", "&Help")
TOOLBAR = ("open", "export", "undo", "redo", "help")
CONTEXT_MENU = (
    "accept",
    "reject",
    "unsure",
    None,
    "set_onset",
    "set_offset",
    "split",
    "merge",
    "delete",
    None,
    "add",
    "exclude",
    "note",
    "label",
)
