"""A montage with its channels read."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ctreview.core.channel_roles import propose_role
from ctreview.formats.recordings.recording import MINUS
from ctreview.review.assist.activity import NO_ACTIVITY, Activity
from ctreview.review.model.montage import MAIN, Derivation, Montage, MontageTrace
from ctreview.review.montage.animal import AnimalChannels
from ctreview.review.montage.channels import ChannelSignal


class ShownTrace(NamedTuple):
    position: int  # in the montage
    settings: MontageTrace
    channel: ChannelSignal | None  # None for the main trace, whose signal is the detector's
    name: str  # empty for the main trace, unless its signal's own name must be hidden


@dataclass(frozen=True, eq=False)
class ShownMontage:
    montage: Montage = field(default_factory=Montage)
    animal: AnimalChannels = field(default_factory=lambda: AnimalChannels(MAIN))
    signals: Mapping[Derivation, ChannelSignal] = field(default_factory=dict)  # those that could be read
    activity: Activity = NO_ACTIVITY

    def traces(self, *, blind: bool = False) -> list[ShownTrace]:
        """Return the traces from top to bottom."""
        names = channel_names(self.animal, blind=blind)
        shown = []
        for position, trace in enumerate(self.montage.traces):
            channel = None if trace.is_main else self.signals.get(trace.derivation)
            name = MINUS.join(names[each] for each in (trace.channel, trace.reference) if each is not None)
            if trace.is_main and not blind:
                name = ""
            if channel or trace.is_main:
                shown.append(ShownTrace(position, trace, channel, name))
        return shown

    @cached_property
    def in_tiles(self) -> ShownTrace | None:
        """The second trace of the gallery's tiles. It is named by its role, which all sessions share."""
        return next((each for each in self.traces(blind=True) if each.settings.is_in_tiles), None)


NO_MONTAGE = ShownMontage()


def channel_names(animal: AnimalChannels, *, blind: bool) -> dict[str, str]:
    """Return what each channel is called on screen. In blind review it is its role, as a name may tell."""
    own_names = {MAIN: animal.main} | {name: name for name in animal.further}
    if not blind:
        return own_names
    counts: Counter[str] = Counter()
    names = {}
    for key, name in own_names.items():
        role = "EEG" if key == MAIN else str(propose_role(name) or "channel")
        counts[role] += 1
        names[key] = role if counts[role] == 1 else f"{role} {counts[role]}"
    return names
