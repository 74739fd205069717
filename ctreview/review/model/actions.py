"""What a row of the log can record, and the words that show it."""

from collections.abc import Mapping
from enum import StrEnum, auto
from typing import Any


class Action(StrEnum):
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
    OTHER = auto()  # a sentence of format 1 or 2 that nothing depends on


# An action that is not listed is shown by its value.
_WORDS = {
    Action.MOVE_EDGE: "move {edge}",
    Action.TAKE_EDGES: "take the proposed edges",
    Action.ACCEPT_AS: "accept as {event_type}",
    Action.SET_RACINE: "set the Racine stage to {stage}",
    Action.KEEP_EDGES: "keep the edges",
    Action.DECIDE_PAGE: "{verdict} a page",
    Action.ADJUDICATE: "decide, unseen, what {scorers} agree on, and reopen the rest",
    Action.TAKE_ANSWER: "take the answer of {scorer}",
    Action.ACCEPT_MATCHES: "accept matches",
    Action.DISMISS_SUGGESTIONS: "dismiss the suggestions",
    Action.START_FROM: "start from the {source}",
    Action.EXCLUDE_LIST: "exclude the spans in {list_name}",
    Action.SET_STATE: "set the state to {state}",
    Action.IMPORT_STATES: "import the states in {list_name}",
    Action.PROPOSE_STATES: "propose states from {channels}",
    Action.TAKE_IN_REVIEWS: "take in the decisions of earlier reviews",
    Action.TAKE_IN_ROWS: "take in the later rows of the list",
    Action.IMPORT_ROWS: "the recording grew, and more of its list was imported",
    Action.CHANGE_READING: "change the {changes}",
    Action.DRAW_SAMPLE: "draw sample {number}: {drawn:,} of {size:,} {group}, seed {seed}",
    Action.SETTLE_BY_SAMPLE: "{verdict} by sample {number}",
    Action.END_SAMPLE: "end sample {number}: {result}",
    Action.GIVE_UP_SAMPLE: "give up sample {number}: {result}",
    Action.DRAW_SEARCH: (
        "draw search {number} for missed seizures: {drawn:,} of {size:,} stretches, seed {seed}"
    ),
    Action.DRAW_SPOT_CHECK: "draw spot check {number}: {drawn:,} stretches, seed {seed}",
    Action.END_SPOT_CHECK: "finish spot check {number}",
    Action.BEGIN_BLIND: "begin blind review",
    Action.END_BLIND: "end blind review",
    Action.END_SEARCH: "end search {number}: {result}",
    Action.GIVE_UP_SEARCH: "give up search {number}: {result}",
}


def describe_action(action: Action, details: Mapping[str, Any]) -> str:
    """Return the action in words. A row of format 1 or 2 keeps the sentence that it was written with."""
    return details.get("sentence") or _WORDS.get(action, action).format_map(details)
