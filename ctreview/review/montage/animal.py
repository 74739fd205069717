"""Which of a file's channels are this animal's, and fitting a montage to them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from ctreview.core.channel_roles import ChannelRole, propose_role
from ctreview.formats.words import split_camel_case
from ctreview.review.model.montage import MAIN, MOST_TRACES, Montage, MontageTrace

_WORD_AND_NUMBER = re.compile(r"([^\W\d_]*)[ _#-]?0*(\d+)|([^\W\d_]+)")


@dataclass(frozen=True)
class AnimalChannels:
    """A file's channels by name. Those that are known to be another animal's are in neither list."""

    main: str
    own: tuple[str, ...] = ()  # besides the main one
    unclear: tuple[str, ...] = ()  # they may be another animal's
    is_alone: bool = True  # nothing shows that a second animal shares the file

    @property
    def further(self) -> tuple[str, ...]:
        return self.own + self.unclear

    def proposed_montage(self) -> Montage:
        """Return a montage of the animal's own channels, with its first EMG in the gallery's tiles."""
        traces = [MontageTrace.usual(name, propose_role(name)) for name in self.own[: MOST_TRACES - 1]]
        emg = next((trace for trace in traces if trace.role is ChannelRole.EMG), None)
        return Montage().with_traces(replace(trace, is_in_tiles=trace is emg) for trace in traces)

    def kept_of(self, montage: Montage) -> Montage:
        """Return a review's own montage, without the channels that are gone or are another animal's."""
        return _renamed(montage, {self.main: MAIN} | {name: name for name in self.further})

    def fitted(self, montage: Montage) -> Montage:
        """Return a montage that was made on another animal, with this one's channels of the same roles."""
        roles = {
            trace.reference: propose_role(trace.reference) for trace in montage.further if trace.reference
        }
        roles |= {trace.channel: trace.role for trace in montage.further if trace.channel != MAIN}
        names = {name: name for name in roles if name in self.own}
        for name, role in roles.items():
            free = [own for own in self.own if own not in names.values() and _role_or_eeg(own) is role]
            if name not in names and free:
                names[name] = free[0]
        if self.is_alone:  # so a channel of the same name is the same electrode
            names = {name: name for name in roles if name in self.unclear} | names
        return _renamed(montage, names)


def animal_channels(
    names: Sequence[str], main: str, known: Collection[str] = (), foreign: Collection[str] = ()
) -> AnimalChannels:
    """Sort a file's channels, by what is known and then by their names.

    Args:
        names: All of the file's channels.
        main: The one that is detected on.
        known: Those that the design or the review gives as this animal's.
        foreign: Those that the design or their reviews give as other animals'.
    """
    labels = _animal_labels(names)
    foreign = set(foreign) - {main}
    foreign_labels = {labels[name] for name in foreign if name in labels} - {labels[main], frozenset()}
    eeg_count = sum(_role_or_eeg(name) is ChannelRole.EEG for name in names)

    def is_own(name: str) -> bool:
        role = propose_role(name)
        if labels[name] and labels[name] == labels[main]:
            return True
        if name in known:  # a project lists every EMG of a file, unless it knows of a second animal
            return not labels[name] or not any(
                labels[other] == labels[main] and propose_role(other) is role
                for other in known
                if other in labels and other != main
            )
        if labels[name] or foreign or role is None:
            return False
        if role is ChannelRole.EEG:
            return not _labels_in(name) and not _labels_in(main)
        return eeg_count == 1 or not any(map(str.isdecimal, name))

    def is_foreign(name: str) -> bool:
        return name in foreign or (labels[name] in foreign_labels and not is_own(name))

    further = [name for name in names if name != main and not is_foreign(name)]
    own = tuple(filter(is_own, further))
    unclear = tuple(name for name in further if name not in own)
    return AnimalChannels(main, own, unclear, not foreign and not any(labels[name] for name in unclear))


def montage_of_activity(names: Collection[str]) -> Montage:
    """Return a montage for any animal, with the EMG and the movement if the names have those roles."""
    present = set(map(propose_role, names))
    roles = [role for role in (ChannelRole.EMG, ChannelRole.MOVEMENT) if role in present]
    traces = (replace(MontageTrace.usual(str(role), role), is_in_tiles=role is roles[0]) for role in roles)
    return Montage().with_traces(traces)


def _role_or_eeg(name: str) -> ChannelRole:
    return propose_role(name) or ChannelRole.EEG


def _labels_in(name: str) -> frozenset[str]:
    """Return what a name says besides its role: `Rat 1 EEG2` gives `rat1` and `2`."""
    labels = set()
    for before, number, word in _WORD_AND_NUMBER.findall(split_camel_case(name).casefold()):
        text = before or word
        labels.add(number if propose_role(text) else text + number)
    return frozenset(labels - {""})


def _animal_labels(names: Sequence[str]) -> dict[str, frozenset[str]]:
    """Return the labels in each name that tell an animal: those that an EEG shares with another role."""
    labels = {name: _labels_in(name) for name in names}
    of_eeg = {each for name in names if _role_or_eeg(name) is ChannelRole.EEG for each in labels[name]}
    of_rest = {each for name in names if _role_or_eeg(name) is not ChannelRole.EEG for each in labels[name]}
    leads = [name for name in names if propose_role(name) in (ChannelRole.EEG, ChannelRole.EMG)]
    everywhere = frozenset.intersection(*(labels[name] for name in leads or names))  # such as "Ref"
    telling = (of_eeg & of_rest) - everywhere
    # Beside a label such as rat1, a bare number counts electrodes. But two EMGs of box1 are two animals'.
    worded = {each for each in telling if not each.isdecimal()}
    of_emgs = [labels[name] & worded for name in leads if propose_role(name) is ChannelRole.EMG]
    if worded and len(set(of_emgs)) == len(of_emgs):
        telling = worded
    return {name: labels[name] & telling for name in names}


def _renamed(montage: Montage, names: dict[str, str]) -> Montage:
    """Return the montage with its channels renamed, and without the traces of those that have no name."""
    names = names | {MAIN: MAIN}
    traces = []
    for trace in montage.traces:
        channel = names.get(trace.channel)
        reference = None if trace.reference is None else names.get(trace.reference)
        lacks_reference = reference is None and trace.reference is not None
        if channel is not None and channel != reference and not lacks_reference:
            traces.append(replace(trace, channel=channel, reference=reference))
    return Montage(tuple(traces))
