"""What `--columns` said, and the flags that a message may suggest on top of it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ctreview.core.errors import InputError
from ctreview.core.shell import flag

TIME_KEYS = ("onset", "offset", "duration")
COLUMN_KEYS = (*TIME_KEYS, "label", "note", "date")
ONLY = "only:"  # as in only:Day=2
EVERY = "*"  # label, animal or value of a column
_KEYS = (*COLUMN_KEYS, "table", "decimal")
_ALIASES = {"sheet": "table", "array": "table", "start": "onset", "end": "offset"}
_FOR_SEIZURES_ONLY = re.compile(r"(?:^| )--(?:columns|time-unit|labels|exclude)(?![\w-])")


def texts_of(given: object) -> list[str]:
    """Return the items of a Python argument as text, be it a list, an array, an index or one value."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if given is None or given == "":
        return []
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [f"{item:.15g}" if isinstance(item, float) else str(item) for item in items]


@dataclass(frozen=True)
class ColumnChoice:
    """The items of `--columns`: those such as `duration=2`, and those with no key."""

    keyed: dict[str, str] = field(default_factory=dict)
    bare: list[str] = field(default_factory=list)

    @classmethod
    def parse(cls, columns: object) -> "ColumnChoice":
        if isinstance(columns, str):
            columns = next(csv.reader([" ".join(columns[:10_000].splitlines())], skipinitialspace=True))
        elif isinstance(columns, Mapping):
            columns = [f"{key}={value}" for key, value in columns.items()]
        keyed, bare = {}, []
        for item in texts_of(columns):
            key, equals, value = item.partition("=")
            key = _ALIASES.get(key.strip().lower(), key.strip().lower())
            if equals and (key in _KEYS or key.startswith(ONLY)):
                keyed[key] = value.strip()
            else:
                bare.append(str(item).strip())
        if keyed.get("decimal", "point") not in ("point", "comma"):
            raise InputError("--columns takes decimal=point or decimal=comma, and no other decimal mark.")
        return cls(keyed, bare)

    @property
    def only(self) -> dict[str, str]:
        """The value that a row must have, by the name or number of the column."""
        return {key.removeprefix(ONLY): value for key, value in self.keyed.items() if key.startswith(ONLY)}

    def changed(self, changes: Mapping[str, object]) -> "ColumnChoice":
        """Return a copy with these items changed.

        None takes an item away. A new onset replaces all the times that were named.
        """
        keyed, bare = self.keyed, self.bare
        if "onset" in changes:
            keyed, bare = {key: value for key, value in keyed.items() if key not in TIME_KEYS}, []
        items = {**keyed, **changes}
        return ColumnChoice({key: str(value) for key, value in items.items() if value is not None}, bare)

    def text(self) -> str | None:
        """Return the value of `--columns` that makes these choices."""
        line = io.StringIO()
        items = [*self.bare, *(f"{key}={value}" for key, value in self.keyed.items())]
        csv.writer(line, lineterminator="").writerow(items)
        return line.getvalue() or None


@dataclass(frozen=True)
class Flags:
    """Words the flags for one reading. A second `--columns` replaces the first, so it repeats its items."""

    given: ColumnChoice = field(default_factory=ColumnChoice)
    for_exclusions: bool = False

    def columns(self, changes: Mapping[str, object]) -> str:
        return flag("--columns", self.given.changed(changes).text())

    def labels(self, *labels: str) -> str:
        return flag("--exclude-labels" if self.for_exclusions else "--labels", ",".join(labels))

    def can_help(self, remedy: str) -> bool:
        """Return whether the remedy's flag reaches this list; some reach only the list of seizures."""
        return not (self.for_exclusions and _FOR_SEIZURES_ONLY.search(remedy))
