"""A session: one animal on one occasion."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ctreview.formats.design import SessionDesign
from ctreview.project.walking import relative_name
from ctreview.review.opening.request import Request


@dataclass(frozen=True)
class ProjectSession:
    path: Path  # what to open: its file, or the timeline of its files. The review lies beside it
    name: str  # unique within the project
    animal: str | None = None  # None if neither the design nor the name says
    day: str | None = None
    channel: str | int | None = None  # the one to detect on; None leaves it to the file or its review
    channels: tuple[str, ...] = ()  # all that are the animal's; empty if no header was read
    design: SessionDesign = field(default_factory=SessionDesign)
    row: int | None = None  # of the design; None for a session that it does not list
    folder: str = ""  # of its files, from the project's folder
    files: tuple[str, ...] = field(default=(), compare=False)  # their names, in the order of time
    start: datetime | None = None  # by the headers, as is the duration
    duration_s: float | None = None
    shares_files: bool = False  # with another animal
    takes_lists: bool = True  # False where those named after its `path` may be another animal's
    left_out: str = ""  # the user's reason
    reviewer: str | None = field(default=None, compare=False)  # who is to work in it, if that is known
    independent: bool = field(default=False, compare=False)  # whether as its second scorer

    @property
    def first_file(self) -> str:
        """The first file's path from the project's folder, which names the session in the design."""
        return relative_name(self.folder, self.files[0])

    @property
    def place(self) -> str:
        """What tells it from the others for good, while its name, design and files change."""
        return f"{self.folder}/{self.path.name}/{self.channel}"

    @property
    def key(self) -> str:
        """The session's path from the project's folder, with its channel if animals share that file."""
        path = relative_name(self.folder, self.path.name)
        is_shared = self.shares_files and self.files == (self.path.name,)
        return f"{path}/{self.channel}" if is_shared else path

    def request(self) -> Request:
        """Return what opens it, with its own review and no other animal's."""
        return Request(
            self.path,
            {} if self.channel is None else {"channel": self.channel},
            same_animal=False if self.shares_files else None,
            channels=self.channels,
            pairs_by_name=self.takes_lists,
            reviewer=self.reviewer,
            independent=self.independent or None,
        )
