"""Binary files with no header: little-endian numbers of one type, the channels taking turns."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.words import counted
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.records import field_bytes
from ctreview.formats.recordings.recording import Channel, Recording, Values
from ctreview.formats.text import decode

NUMBER_TYPES = ("int16", "uint16", "int32", "uint32", "float32", "float64", "int8", "uint8")

_CHECKED_VALUES, _ROUGHER = 100_000, 3
_LAYOUT = re.compile(r"\s*(\w+)\s*,\s*([0-9]{1,9})\s*")
_REMEDY = (
    "Give the type of its numbers and the count of its channels, as in --raw int16,16. "
    f"The types are {', '.join(NUMBER_TYPES)}."
)
_SIGNATURES = (
    *(
        b"0       ",
        b"\xffBIOSEMI",
        b"MATLAB ",
        b"\x89HDF",
        b"\x93NUMPY",
        b"RIFF",
        b"TDSm",
    ),  # the first is EDF's
    *(b"\x89PNG", b"%PDF", b"PK\x03\x04", b"SQLite format", b"\xd0\xcf\x11\xe0"),
)
_NO_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


class LayoutNeeded(ChoiceNeeded):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path.name}: no header says how it is laid out. {_REMEDY}")


def may_be_samples(path: Path) -> bool:
    """Return whether it is neither text nor a well-known kind of file under another name."""
    with path.open("rb") as file:
        head = file.read(4096)
    if head.startswith(_SIGNATURES):
        return False
    # Small 16-bit numbers look like UTF-16, but have no line ends.
    return bool(_NO_TEXT.search(decode(head))) or (len(head) == 4096 and not re.search(rb"[\r\n]", head))


class Headerless(Recording):
    format_name = "Binary with no header"
    unit_advice = "If the numbers are a converter's steps, the gain is the size of one step in that unit."

    def __init__(self, path: Path, layout: str, size_bytes: int) -> None:
        super().__init__(path)
        match = _LAYOUT.fullmatch(str(layout).lower())
        if not match or match[1] not in NUMBER_TYPES or not int(match[2]):
            raise InputError(f"{path.name}: “{str(layout)[:40]}” is no layout. {_REMEDY}")
        self.size_bytes, self.number_type, count = size_bytes, match[1], int(match[2])
        limits.check_limit(path, count, limits.MAX_CHANNELS, "channels")
        self._dtype = np.dtype(self.number_type).newbyteorder("<")
        length, spare_bytes = divmod(size_bytes, count * self._dtype.itemsize)
        self.channels = [Channel(str(index), None, None, length) for index in range(count)]
        if spare_bytes:
            self.notes.append(
                f"its size does not fit {counted(count, 'channel')} of {self.number_type}, which leave "
                f"{counted(spare_bytes, 'byte')} over. The layout is another, or the file is cut short."
            )

    def blocks(self, index: int) -> Iterator[Values]:
        width, length = self._dtype.itemsize, self.channels[index].sample_count
        field = slice(index * width, (index + 1) * width)
        for number, rows in enumerate(field_bytes(self.path, 0, length, width * len(self.channels), field)):
            values = rows.view(self._dtype)[:, 0]
            if number == 0 and self._dtype.kind in "iu":
                self._check_sign(values[:_CHECKED_VALUES])
            yield values

    def _check_sign(self, values: np.ndarray) -> None:
        """Read with the wrong sign, a wave leaps from one end of the range to the other."""
        other = self.number_type[1:] if self._dtype.kind == "u" else f"u{self.number_type}"
        own_steps, other_steps = (
            np.abs(np.diff(each.astype(np.float64))).sum() for each in (values, values.astype(other))
        )
        if own_steps > _ROUGHER * other_steps:
            warn(
                f"{self.path.name}: as {self.number_type}, its values leap between their least and greatest. "
                f"They are far smoother with --raw {other},{len(self.channels)}"
            )
