"""The types of event. A type goes by its name, which reviews and tables hold, and a lab can add its own."""

from collections.abc import Iterable
from typing import NamedTuple

from ctreview.core.errors import InputError
from ctreview.core.intervals import NO_INTERVALS, Intervals

SEIZURE = "seizure"  # any seizure that is given no other type; in practice, a spike-wave discharge
CONVULSIVE = "convulsive"
SPIKE = "spike"
ARTEFACT = "artefact"  # no type: what is labelled so is never counted
POINT_S = 1e-6  # a point event lasts this long, so that all that holds for intervals holds for it too
HIGHEST_RACINE_STAGE = 8  # of the extended scales
_LONGEST_NAME = 24

ByType = dict[str, Intervals]  # in order, the leading type first. Types may overlap one another in time


class EventType(NamedTuple):
    noun: str
    plural: str
    tile_s: float  # how much time a tile shows
    view_s: float  # and the view of a case, unless the case needs more
    is_point: bool = False  # it is counted, and its length means little


BUILT_IN_TYPES = {
    SEIZURE: EventType("seizure", "seizures", 10, 20),
    CONVULSIVE: EventType("convulsive seizure", "convulsive seizures", 120, 80),
    SPIKE: EventType("spike", "spikes", 2, 5, is_point=True),
}


def event_type_named(name: str) -> EventType:
    """Return a type's words and lengths. A lab's own has the lengths of a seizure."""
    own = BUILT_IN_TYPES[SEIZURE]._replace(noun=f"{name} event", plural=f"{name} events")
    return BUILT_IN_TYPES.get(name, own)


def time_of_other_types(events: ByType, event_type: str) -> Intervals:
    """Return the time that the events of all other types cover, leaving out the types that are points."""
    names = [name for name in events if name != event_type and not event_type_named(name).is_point]
    return Intervals.union(*(events[name] for name in names)) if names else NO_INTERVALS


def counted_events(count: int, event_type: str) -> str:
    """Return a count with its type's noun, such as `4 convulsive seizures`."""
    words = event_type_named(event_type)
    return f"{count:,} {words.noun if count == 1 else words.plural}"


def worded_for(event_type: str, text: str) -> str:
    """Return one of the program's own texts about seizures, reworded for a type."""
    if event_type == SEIZURE:
        return text
    noun = event_type_named(event_type).noun
    return text.replace("seizure", noun).replace("Seizure", noun[:1].upper() + noun[1:])


def in_order(names: Iterable[str]) -> list[str]:
    """Return each name once: the built-in types first, and then a lab's own by the alphabet."""
    distinct = set(names)
    return [name for name in BUILT_IN_TYPES if name in distinct] + sorted(distinct - set(BUILT_IN_TYPES))


def type_name(typed: object) -> str:
    """Return the name that someone typed for a type, in small letters. It goes into the names of files."""
    name = " ".join(typed.split()).casefold() if isinstance(typed, str) else ""
    is_plain = name[:1].isalpha() and name.replace(" ", "").replace("-", "").isalnum()
    if not is_plain or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{str(typed)[:40]!r} cannot name a type of event. Give {', '.join(BUILT_IN_TYPES)}, or a name "
            f"of up to {_LONGEST_NAME} letters, digits, spaces and hyphens that begins with a letter."
        )
    if name.removesuffix("s") in (ARTEFACT, "artifact"):
        raise InputError("An artefact is no type of event. Reject it, or exclude its time.")
    return next((known for known, words in BUILT_IN_TYPES.items() if name in words[:2]), name)
