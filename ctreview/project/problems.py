"""What keeps a folder and its design from fitting together, as data that a table can show."""

from enum import StrEnum
from typing import NamedTuple


class ProblemKind(StrEnum):
    SHEET = "sheet"  # the design cannot be read, or names one animal in two ways
    CELL = "cell"  # a row or a column cannot be understood
    SEVERAL_SESSIONS = "several sessions"  # a row could be any of them
    SHARED_SESSION = "shared session"  # two rows claim one
    GROUP_SPELLING = "group spelling"  # one group is spelt in two ways
    SIMILAR_GROUPS = "similar groups"  # two differ by a letter
    NO_SESSION = "no session"
    NO_CHANNEL = "no channel"  # a session's files have several, and nothing says which to detect on
    UNUSED_COLUMN = "unused column"
    FILES = "files"  # something in the folder is left out

    @property
    def stops_results(self) -> bool:
        """Whether results would be wrong, and not just lack a session."""
        return self in (
            self.SHEET,
            self.CELL,
            self.GROUP_SPELLING,
            self.SEVERAL_SESSIONS,
            self.SHARED_SESSION,
        )


ABOUT_GROUPS = {ProblemKind.GROUP_SPELLING, ProblemKind.SIMILAR_GROUPS}  # their messages name the groups


class ProjectProblem(NamedTuple):
    kind: ProblemKind
    message: str
    row: int | None = None  # its number in the design
    heading: str | None = None  # of the column, as it was typed
    candidates: tuple[str, ...] = ()  # for each recording that the row could mean, a cell for `session`
