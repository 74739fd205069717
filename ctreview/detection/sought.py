"""What a researcher may be looking for, in their own words, and the preset that suits each."""

from typing import NamedTuple


class Sought(NamedTuple):
    title: str
    short_title: str  # on a button
    preset: str


LARGE_ACTIVITY = "large-activity"
# The keys are stored in reviews, so they never change.
SOUGHT = {
    "rat-absences": Sought("Absence seizures in rats", "Absences in rats", "rat"),
    "mouse-absences": Sought("Absence seizures in mice", "Absences in mice", "mouse"),
    "3-hz-absences": Sought("Absence seizures at 3 Hz, as in people", "Absences at 3 Hz", "absence"),
    "convulsive": Sought("Convulsive seizures, and other long ones", "Convulsive", "convulsive"),
    "spikes": Sought("Isolated spikes", "Spikes", "spikes"),
    LARGE_ACTIVITY: Sought("Any large, sudden activity, as in the paper", "Any large activity", "auto"),
}
