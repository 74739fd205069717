"""What a row of the log can record, and the words that show it."""

from collections.abc import Mapping
from enum import StrEnum, auto
from typing import Any


class LogAction(StrEnum):
    """The values are stored in review files, so a member is never renamed."""

    ACCEPT = auto()
    REJECT = auto()
    UNSURE = auto()
    ADD = auto()
    EXCLUDE = auto()
    MOVE = auto()
    MOVE_EDGE = auto()
    SPLIT = auto()
    MERGE = auto()
    DELETE = auto()
    NOTE = auto()
    LABEL = auto()
    DECIDE_PAGE = auto()
    ACCEPT_MATCHES = auto()
    DISMISS_SUGGESTIONS = auto()
    START_FROM = auto()
    EXCLUDE_LIST = auto()
    TAKE_IN_REVIEWS = auto()
    TAKE_IN_ROWS = auto()
    IMPORT_ROWS = auto()
    CHANGE_READING = auto()
    DRAW_SAMPLE = auto()
    SETTLE_BY_SAMPLE = auto()
    END_SAMPLE = auto()
    GIVE_UP_SAMPLE = auto()
    DRAW_SEARCH = auto()
    END_SEARCH = auto()
    GIVE_UP_SEARCH = auto()
    DRAW_SPOT_CHECK = auto()
    END_SPOT_CHECK = auto()
    BEGIN_BLIND = auto()
    END_BLIND = auto()
    TAKE_EDGES = auto()
    KEEP_EDGES = auto()
    SET_STATE = auto()
    IMPORT_STATES = auto()
    PROPOSE_STATES = auto()
    ACCEPT_AS = auto()
    SET_RACINE = auto()
    ADJUDICATE = auto()
    TAKE_ANSWER = auto()
    SEE_ANSWERS = auto()
    OTHER = auto()  # a sentence of format 1 or 2 that nothing depends on


# An action that is not listed is shown by its value.
_WORDS = {
    LogAction.MOVE_EDGE: "move {edge}",
    LogAction.TAKE_EDGES: "take the proposed edges",
    LogAction.ACCEPT_AS: "accept as {event_type}",
    LogAction.SET_RACINE: "set the Racine stage to {stage}",
    LogAction.KEEP_EDGES: "keep the edges",
    LogAction.DECIDE_PAGE: "{verdict} a page",
    LogAction.ADJUDICATE: "decide, unseen, what {scorers} agree on, and reopen the rest",
    LogAction.TAKE_ANSWER: "take the answer of {scorer}",
    LogAction.SEE_ANSWERS: "see the answers of others",
    LogAction.ACCEPT_MATCHES: "accept matches",
    LogAction.DISMISS_SUGGESTIONS: "dismiss the suggestions",
    LogAction.START_FROM: "start from the {source}",
    LogAction.EXCLUDE_LIST: "exclude the spans in {list_name}",
    LogAction.SET_STATE: "set the state to {state}",
    LogAction.IMPORT_STATES: "import the states in {list_name}",
    LogAction.PROPOSE_STATES: "propose states from {channels}",
    LogAction.TAKE_IN_REVIEWS: "take in the decisions of earlier reviews",
    LogAction.TAKE_IN_ROWS: "take in the later rows of the list",
    LogAction.IMPORT_ROWS: "the recording grew, and more of its list was imported",
    LogAction.CHANGE_READING: "change the {changes}",
    LogAction.DRAW_SAMPLE: "draw sample {number}: {drawn:,} of {size:,} {group}, seed {seed}",
    LogAction.SETTLE_BY_SAMPLE: "{verdict} by sample {number}",
    LogAction.END_SAMPLE: "end sample {number}: {result}",
    LogAction.GIVE_UP_SAMPLE: "give up sample {number}: {result}",
    LogAction.DRAW_SEARCH: (
        "draw search {number} for missed seizures: {drawn:,} of {size:,} stretches, seed {seed}"
    ),
    LogAction.DRAW_SPOT_CHECK: "draw spot check {number}: {drawn:,} stretches, seed {seed}",
    LogAction.END_SPOT_CHECK: "finish spot check {number}",
    LogAction.BEGIN_BLIND: "begin blind review",
    LogAction.END_BLIND: "end blind review",
    LogAction.END_SEARCH: "end search {number}: {result}",
    LogAction.GIVE_UP_SEARCH: "give up search {number}: {result}",
}


def describe_action(action: LogAction, details: Mapping[str, Any]) -> str:
    """Return the action in words. A row of format 1 or 2 keeps the sentence that it was written with."""
    return details.get("sentence") or _WORDS.get(action, action).format_map(details)
