"""Bare samples whose layout is in a file beside them: NeuroScope's XML, and NeuRodent's table."""

import csv
import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.files import read_head
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.headerless import NUMBER_TYPES
from ctreview.formats.recordings.parts.records import field_bytes
from ctreview.formats.recordings.recording import Channel, Recording, Values
from ctreview.formats.text import read_text, xml_value

_NEUROSCOPE_SUFFIXES = (".dat", ".lfp", ".eeg")
_NEURODENT_NAME = re.compile(r"(.*)_ColMajor(.*)\.bin")
_MOST_DESCRIPTION_BYTES = 10_000_000


def description_of(path: Path) -> Path | None:
    """Return the file that says how this one is laid out, if there is one."""
    if name := _NEURODENT_NAME.fullmatch(path.name):
        table = path.with_name(f"{name[1]}_Meta{name[2]}.csv")
        return table if table.is_file() else None
    if path.suffix.lower() in _NEUROSCOPE_SUFFIXES:
        parameters = path.with_suffix(".xml")
        return parameters if b"<acquisitionSystem>" in read_head(parameters) else None
    return None


def refuse_if_channels_follow(path: Path) -> None:
    """Refuse to read NeuRodent's file without its table, since any layout that is typed would scramble it."""
    if name := _NEURODENT_NAME.fullmatch(path.name):
        raise InputError(
            f"{path.name}: it holds one channel after another, as {name[1]}_Meta{name[2]}.csv describes. "
            "Keep that file beside it, and give no layout."
        )


def open_described(path: Path, description: Path) -> Recording:
    limits.check_limit(description, description.stat().st_size, _MOST_DESCRIPTION_BYTES, "bytes")
    return NeuRodent(path, description) if description.suffix == ".csv" else NeuroScope(path, description)


class NeuroScope(Recording):
    """The channels take turns. A .dat file has the full rate, and .lfp and .eeg a lower one."""

    format_name = "NeuroScope"

    def __init__(self, path: Path, parameters: Path) -> None:
        super().__init__(path)
        text = read_text(parameters)

        def positive(tag: str) -> float:
            value = _number(xml_value(text, tag))
            if not 0 < value < math.inf:
                raise self.damaged(f"{parameters.name} has no usable {tag}")
            return value

        bits = positive("nBits")
        count = positive("nChannels")
        if bits > 32 or not count.is_integer():
            raise self.damaged(f"{parameters.name} has no usable nBits or nChannels")
        limits.check_limit(path, count, limits.MAX_CHANNELS, "channels")
        rate_hz = positive("samplingRate" if path.suffix.lower() == ".dat" else "lfpSamplingRate")
        step_v = positive("voltageRange") / 2**bits / positive("amplification")
        self._dtype = np.dtype("<i2" if bits <= 16 else "<i4")
        length, spare_bytes = divmod(path.stat().st_size, int(count) * self._dtype.itemsize)
        if spare_bytes:
            self.notes.append(
                f"it is cut short, or does not hold the channels that {parameters.name} counts."
            )
        self.channels = [Channel(str(index), rate_hz, "V", length, step_v) for index in range(int(count))]

    def blocks(self, index: int) -> Iterator[Values]:
        width = self._dtype.itemsize
        field = slice(index * width, (index + 1) * width)
        length = self.channels[index].sample_count
        for rows in field_bytes(self.path, 0, length, width * len(self.channels), field):
            yield rows.view(self._dtype)[:, 0]


class NeuRodent(Recording):
    """One whole channel follows another. The table's LastEdit is when the file ended, and is no start."""

    format_name = "NeuRodent"

    def __init__(self, path: Path, table: Path) -> None:
        super().__init__(path)
        try:
            rows = list(csv.DictReader(read_text(table).split("\n"), restval=""))
        except csv.Error as error:
            raise self.damaged(f"{table.name} is no table") from error
        limits.check_limit(path, len(rows), limits.MAX_CHANNELS, "channels")
        types = {row.get("Precision", "") for row in rows}
        if len(types) != 1 or not types <= set(NUMBER_TYPES):
            raise self.damaged(f"{table.name} does not give one Precision for all channels")
        rows.sort(key=lambda row: _number(row.get("BinColumn")))
        self._dtype = np.dtype(types.pop()).newbyteorder("<")
        length, spare_bytes = divmod(path.stat().st_size, len(rows) * self._dtype.itemsize)
        if spare_bytes:
            raise self.damaged("it is cut short, so its channels cannot be told apart")
        for index, row in enumerate(rows):
            rate_hz = _number(row.get("SampleRate"))
            name = row.get("Label") or str(index)
            self.channels.append(Channel(name, rate_hz if rate_hz > 0 else None, row.get("Units"), length))

    def blocks(self, index: int) -> Iterator[Values]:
        width = self._dtype.itemsize
        length = self.channels[index].sample_count
        for rows in field_bytes(self.path, index * length * width, length, width, slice(0, width)):
            yield rows.view(self._dtype)[:, 0]


def _number(text: str | None) -> float:
    try:
        return float(text or "")
    except ValueError:
        return math.nan
