"""Turning the flags that messages name into the window's controls.

A message is written once, for the command line. Whatever shows one passes it through `for_window`, which
also masks it while a blind project is open.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from ctreview.formats.clock_file import HOW_TO_CORRECT
from ctreview.gui.widgets.masking import masked

_CHANNEL = "File > Channel, unit and gain"
_IMPORT = "File > Import annotations"
_EXCLUDED = "File > Import excluded spans"
_CLOCK = "File > Start and time zone"
_NUMBER = r"-?\d[\d.,]*(?<![.,])"
_WORD = r"""(?:"[^"]*"|'[^']*'|\S*[^\s.,])"""  # as a shell takes it
_ALTERNATIVE = re.compile(rf" or with --[a-z-]+(?: {_NUMBER})*")  # to a control that is named already


class Control(NamedTuple):
    label: str
    place: str  # the menu entry that leads to it
    value: str = ""  # a pattern for what may follow its flag


CONTROLS = {
    "--channel": Control("Channel", _CHANNEL),
    "--reference": Control("Reference", _CHANNEL),
    "--rate": Control("Rate in Hz", _CHANNEL, _NUMBER),
    "--unit": Control("Unit", _CHANNEL, r"[mun]?V\b"),
    "--gain": Control("Gain", _CHANNEL, _NUMBER),
    "--raw": Control("Type of number", _CHANNEL, r"\w+,\d+"),
    "--start": Control("Recording began", _IMPORT, rf"(?=['\"\d]){_WORD}"),
    "--time-unit": Control("Times are in", _IMPORT, r"(?:s|ms|us|min|h|samples|elapsed|clock)\b"),
    "--epoch": Control("Epoch length", _IMPORT, _NUMBER),
    "--animal": Control("Animal", _IMPORT, _WORD),
    "--labels": Control("Seizure labels", _IMPORT, _WORD),
    "--exclude-labels": Control("Labels to exclude", _EXCLUDED, _WORD),
}
# Where no one control stands for a flag, the words around it change too.
PHRASES = {
    HOW_TO_CORRECT: f"Set the start or the rig's time zone under {_CLOCK}.",
    "--rate in Hz": "--rate",
    "give this file to --exclude too, or import it as excluded spans": f"use {_EXCLUDED} on this file too",
    "--annotations": _IMPORT,
    "--exclude": _EXCLUDED,
    "--columns": f"the columns under {_IMPORT}",
    "with --daylight-saving yes or no when": "when",
    "join the files with --no-lists": "join the files again and say whose the lists are",
    " or --edges whole": "",
    "(--against detected)": "(choose that under “Seizures”)",
    "give --all-types-scored": "tick “Every type was looked for”",
    "--emg": "the montage",
    "with --method": "in the Detector panel",
    ", or run ctreview project,": "",
    ", or with --unblind REASON of ctreview project": "",
    "If it holds bare samples, give their layout, as in --raw int16,16": (
        "If it holds bare samples, end its name in .dat, and you are asked for their layout"
    ),
}


def for_window(message: str) -> str:
    """Return a message with the names of controls in place of flags, and where to find those.

    Example:
        >>> for_window("Check the gain (--gain).")
        'Check the gain (“Gain”). See File > Channel, unit and gain.'
    """
    message = masked(message)
    if "--" not in message and "ctreview " not in message:  # spares the cells of a long table
        return message
    for phrase, replacement in PHRASES.items():
        message = re.sub(re.escape(phrase) + r"(?![\w-])", replacement, message)
    message = _ALTERNATIVE.sub("", message)
    places = []
    for flag, control in CONTROLS.items():
        value = rf"(?:[ =](?P<value>{control.value}))?" if control.value else ""
        message, count = re.subn(rf"(?<![^\s(]){flag}(?![\w-]){value}", _naming(control), message)
        if count and control.place not in places:
            places.append(control.place)
    return f"{message.rstrip('.')}. See {' and '.join(places)}." if places else message


def _naming(control: Control) -> Callable[[re.Match[str]], str]:
    def name(match: re.Match[str]) -> str:
        value = match.groupdict().get("value")
        return f"“{control.label}”: {value}" if value else f"“{control.label}”"

    return name
