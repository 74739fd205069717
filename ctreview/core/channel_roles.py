"""What a channel measures, as proposed from its name."""

import re
from collections.abc import Sequence
from enum import StrEnum


class ChannelRole(StrEnum):
    EEG = "EEG"
    EMG = "EMG"
    MOVEMENT = "movement"
    TEMPERATURE = "temperature"


# "Temporal" is a lobe, so most of these must be whole words.
_WORDS_OF_ROLE = {
    ChannelRole.EEG: r"\w*eeg\w*|ecog\w*|lfp|cortex|cortical|ctx|thalamus|hippocampus",
    ChannelRole.EMG: r"\w*emg\w*|muscle|neck|nuchal",
    ChannelRole.MOVEMENT: r"acc|acc[xyz]|accel\w*|act|activity|movement|motion|gyro\w*|piezo",
    ChannelRole.TEMPERATURE: r"temp|temperature?",
}


def propose_role(name: str) -> ChannelRole | None:
    """Return the role that a channel's name states, or None if it states none or several."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    words = re.findall(r"[^\W\d_]+", spaced.casefold())
    roles = [
        role for role, pattern in _WORDS_OF_ROLE.items() if any(re.fullmatch(pattern, word) for word in words)
    ]
    return roles[0] if len(roles) == 1 else None


def channels_with_role(names: Sequence[str], role: ChannelRole) -> list[int]:
    """Return the positions of the names that propose this role."""
    return [index for index, name in enumerate(names) if propose_role(name) is role]
