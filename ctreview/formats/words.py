"""What the words in headers and labels mean."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from ctreview.core.event_types import ARTEFACT, CONVULSIVE, SEIZURE, SPIKE

_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")

SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0}
TIME_UNITS = (*SECONDS_PER_UNIT, "samples", "elapsed", "clock")
AMOUNT_UNITS = {*SECONDS_PER_UNIT, "samples"}


def _by_word(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


UNIT_WORDS = _by_word(
    s="s sec secs second seconds sek sekunden seconde secondes seg segundos secondi",
    ms="ms msec msecs millis millisecond milliseconds millisekunden millisecondes milisegundos",
    us="us μs usec microsecond microseconds",
    min="min mins minute minutes minuten minutos minuti mn",
    h="h hr hrs hour hours stunden heures horas",
    samples="sample samples samp index idx indices point points pts",
    elapsed="elapsed relative",
    clock="clock",
    unknown="epoch epochs frame frames tick ticks day days ns bin bins",
)
_EDGE_WORDS = _by_word(
    onset="onset onsets start starts started starting begin begins beginning beg on debut inicio beginn "
    "anfang tstart tbegin starttime szstart",
    offset="offset offsets end ends ended ending stop stops stopped finish off fin ende tend tstop endtime "
    "stoptime szend",
)
_ROLE_WORDS = (
    _EDGE_WORDS
    | _by_word(onset="from", offset="to until")
    | _by_word(duration="duration durations dur length len duree dauer duracion")
)
# Words that may stand beside a role's word without changing it: "seizure start time", not "start channel".
_FILLERS = {"time", "times", "timestamp", "t", "of", "in", "at", "the", "event", "date", "datetime", "utc"}
_FILLERS |= {"hh", "mm", "ss", "hms", "hhmmss", "sss", "fff", "unix", "posix", *UNIT_WORDS}
_TIME_WORDS = {"time", "times", "timestamp", "t", "latency", "datetime"}
LABEL_HEADINGS = (
    *("event type", "eventtype", "trial type", "label", "labels", "description", "annotation"),
    *("annotations", "event", "events", "type", "class", "category", "marker", "text", "state"),
)
NOTE_HEADINGS = ("note", "notes", "comment", "comments", "remark", "remarks")
YES, NO = {"1", "yes", "y", "true"}, {"0", "no", "n", "false"}
_KIND_WORDS = {"behavior", "behaviour", "stage", "stages", "score", "scores", "scoring", "state", "states"}
_KIND_WORDS |= {
    "label",
    "labels",
    "class",
    "numeric",
    "prediction",
    "predictions",
    "pred",
    "hypnogram",
    "hypno",
}
_DETAIL_WORDS = {"channel", "channels", "chan", "ch", "electrode", "side", "hemisphere", "region", "site"}
_DETAIL_WORDS |= {"rater", "scorer", "reviewer", "observer", "annotator", "by", "confidence", "phase", "sex"}
_DETAIL_WORDS |= {"group", "genotype", "strain", "treatment", "drug", "dose", "condition", "session", "day"}
_MEASURE_WORDS = {"hz", "frequency", "freq", "amplitude", "mv", "uv", "power", "spikes", "count", "fps"}
_ANIMAL_WORDS = {"animal", "rat", "mouse", "subject", "patient", "transmitter", "tid", "cage"}
_RECORDING_WORDS = {"recording", "file", "filename", "observation"}
_NAME_WORDS = {"id", "name", "no", "nr", "number"}
_WHOLE_WORDS = {"video", "media", "movie", "clip", "session", *_RECORDING_WORDS}

# What our exports write beside the seizures. MNE leaves out of its analyses whatever begins with BAD.
UNSCORED, PAUSE, RECORDING_ENDS = "BAD_unscored", "BAD_pause", "Recording ends"
NO_EVENT = {"bckg", *map(str.casefold, (UNSCORED, PAUSE, RECORDING_ENDS))}  # bckg is SzCORE's background

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_KINDS_OF_SEIZURE = re.compile(r"\bnon (convulsive|motor|focal|generali[sz]ed|lethal|fatal|rem)\b")
_CIRCUMSTANCES = re.compile(r" (with|without|during|after|before) (?=\w)")
_SEIZURE = {"seizure", "seizures", "seiz", "sz", "szs", "swd", "swds", "ictal", "ictus", "gtcs", "crise"}
_SEIZURE |= {"absence", "absences", "convulsion", "convulsions", "anfall", "szstart", "szend"}
_SEIZURE |= {"absz", "atsz", "cnsz", "cpsz", "fnsz", "gnsz", "mysz", "spsz", "tcsz", "tnsz"}  # Temple's types
_CONVULSIVE = {"convulsive", "convulsion", "convulsions", "gtc", "gtcs", "tcsz"}
_SPIKE = {"spike", "spikes", "iis", "ied", "ieds"}
_SPIKE_FILLERS = {"inter", "ictal", "interictal", "isolated", "single", "epileptiform"}
_AWAKE = {"wake", "awake", "waking", "wakefulness", "aw", "qw", "wk"}
_ASLEEP = {"sleep", "asleep", "sleeping", "rem", "nrem", "nonrem", "sws"}
_SLEEP_STAGE = re.compile(r"n|r|s|nr|ps|(n|s|nr|stage) [1-4r]")
_ARTEFACT = {"art", "artefact", "artefacts", "artifact", "artifacts", "noise", "bad", "movement"}
_DENIALS = {"no", "non", "not", "pre", "post", "inter", "free", "false", "without", "rejected", "after"}
_DENIALS |= {"before", "artefact", "artifact"}
_OTHER = {"artefacts", "artifacts", "noise", "bad", "sleep", "wake", "awake", "rem", "nrem", "bckg"}
_OTHER |= {"background", "baseline", "normal", "interictal", "postictal", "preictal", "nonseizure"}
_OTHER |= {"stim", "stimulus", "stimulation", "recording", "record", "segment", "light", "lights", "grooming"}


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Split a text into plain words: `StartTime (ms)` gives start, time, ms."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W\d_]+|\d+", split_camel_case(plain).lower()))


def split_camel_case(text: str) -> str:
    """Put a space between joined words, as in `StartTime`. A unit such as `mV` stays whole."""
    return _CAMEL_HUMP.sub(" ", text)


def role_of(heading: str) -> tuple[str, int] | None:
    """Return whether a column is the onset, offset or duration, and its rank: 0 is the plainest name."""
    words = words_of(heading)
    roles = [word for word in words if word in _ROLE_WORDS]
    if len(roles) > 1:  # "end from start" is an end, and "time from start" has no role of its own
        roles = roles[:1] if "from" in roles and roles[0] != "from" else []
    others = [word for word in words if word not in _ROLE_WORDS and word not in _FILLERS | _SEIZURE]
    if roles and (not others or roles[0] not in ("on", "off", "to", "from")):
        return _ROLE_WORDS[roles[0]], int(bool(others))
    if not others and (_TIME_WORDS & set(words)):
        return "onset", 2
    return ("onset", 2) if words == ("latency",) else None


def unit_of(heading: str) -> str | None:
    words = words_of(heading)
    if "clock" in words or {"time", "of", "day"} <= set(words):
        return "clock"
    units = [UNIT_WORDS[word] for word in words if word in UNIT_WORDS]
    if ":" in heading.rstrip(": "):  # a pattern such as h:min:s
        return "elapsed" if "elapsed" in units else None
    for inside in map(words_of, _BRACKETS.findall(heading)):
        if any(first.isdecimal() and second in UNIT_WORDS for first, second in pairwise(inside)):
            return "unknown"  # such as "10 s epochs"
        if len(inside) == 1 and set(units) <= {"elapsed"} and inside[0] not in _FILLERS | _SEIZURE:
            return stated_unit(inside[0])
    if not units and len(words) > 1 and words[-1] == "m":
        return "unknown"
    return next((unit for unit in units if unit != "elapsed"), units[0] if units else None)


def stated_unit(text: str) -> str:
    """Return what a text that is known to be a unit of time means."""
    word = " ".join(words_of(text))
    return "min" if word == "m" else UNIT_WORDS.get(word, "unknown")


def names_unit(heading: str) -> bool:
    return bool(re.fullmatch(r"(t|times?)?units?|unitoftime|(zeit)?einheit", "".join(words_of(heading))))


def means_seizure(label: str) -> bool:
    if label.startswith("seizure: "):  # as our exports write any other label
        return True
    # "Non-convulsive seizure" and "seizure after handling" deny nothing.
    plain = _KINDS_OF_SEIZURE.sub("", " ".join(words_of(label)))
    head = _CIRCUMSTANCES.split(plain)[0]
    words = set(plain.split())
    if _names_seizure(set(head.split())):
        words = set(head.split()) | (words & {"rejected", "false"})
    return _names_seizure(words) and not words & _DENIALS


@lru_cache(maxsize=4096)
def type_of_label(label: str) -> str | None:
    """Return the type of event that a label plainly names, or `ARTEFACT`; None if it names neither."""
    if label.startswith("seizure: "):
        return type_of_label(label.removeprefix("seizure: ")) or SEIZURE
    head = _CIRCUMSTANCES.split(" ".join(words_of(label)))[0]
    words = {word for word in head.split() if not word.isdecimal()}
    if words & _SPIKE and words <= _SPIKE | _SPIKE_FILLERS:
        return SPIKE
    if (words & _CONVULSIVE or {"tonic", "clonic"} <= words) and not words & _DENIALS:
        return CONVULSIVE
    if means_seizure(label):
        return SEIZURE
    is_artefact = words & {"artefact", "artefacts", "artifact", "artifacts"} or words == {"noise"}
    return ARTEFACT if is_artefact and not words & {"no", "not", "free"} else None


def names_discharge(label: str) -> bool:
    """Return whether a label says that a seizure is a spike-wave discharge."""
    words = set(words_of(label))
    return means_seizure(label) and bool(
        words & {"swd", "swds", "absence", "absences"} or {"spike", "wave"} <= words
    )


def _names_seizure(words: set[str]) -> bool:
    return bool(words & _SEIZURE) or {"spike", "wave"} <= words


def names_no_seizure(note: str) -> bool:
    """Return whether a note denies a seizure. One such as "during sleep" may describe one, and does not."""
    words = set(words_of(note))
    if not words or means_seizure(note):
        return False
    return (
        words <= _OTHER
        or bool(words & {"artefact", "artifact", "false", "rejected"})
        or _names_seizure(words)
    )


def asks_if_seizure(heading: str) -> bool:
    """Return whether a heading is like `is_seizure`, and not like `Seizure no.` or `Seizure stage`."""
    return means_seizure(heading) and "#" not in heading and set(words_of(heading)) <= _SEIZURE | {"is"}


def made_by_program(name: str) -> bool:
    return bool(
        set(words_of(name)) & {"predicted", "prediction", "detected", "detections", "auto", "automatic"}
    )


def means_awake(label: str) -> bool:
    words = words_of(label)
    return bool(set(words) & _AWAKE) or words[-1:] == ("w",)


def means_asleep(label: str) -> bool:
    words = words_of(label)
    return not means_awake(label) and bool(set(words) & _ASLEEP or _SLEEP_STAGE.fullmatch(" ".join(words)))


def means_artefact(label: str) -> bool:
    return bool(set(words_of(label)) & _ARTEFACT)


def means_unscored(label: str) -> bool:
    """Return whether a label says that an epoch was given no stage."""
    words = words_of(label)
    return words in ((), ("sleep", "stage")) or bool(set(words) & {"unscored", "undefined", "unknown"})


def means_something_else(label: str) -> bool:
    words = words_of(label)
    is_other = words == ("0",) or bool(set(words) & (_OTHER | _DENIALS | _ASLEEP | _AWAKE))
    return is_other and not means_seizure(label)


def may_head_labels(heading: str) -> bool:
    """Return whether a heading is like `Sleep stage`. Under `Seizure stage` every row is a seizure."""
    words = words_of(heading)
    return " ".join(words) in LABEL_HEADINGS or (
        bool(set(words) & _KIND_WORDS) and not describes_events(heading)
    )


def describes_events(heading: str) -> bool:
    """Return whether a column gives a detail of each row, such as its rater, and not what the row is."""
    return bool(set(words_of(heading)) & (_DETAIL_WORDS | _SEIZURE | {"racine"}))


def holds_measures(heading: str) -> bool:
    return bool(role_of(heading) or set(words_of(heading)) & _MEASURE_WORDS)


def names_animal(heading: str) -> bool:
    words = set(words_of(heading))
    return bool(words & _ANIMAL_WORDS) and words <= _ANIMAL_WORDS | _NAME_WORDS


def names_source(heading: str) -> bool:
    """Return whether a column says which animal or which recording each row is of."""
    words = set(words_of(heading)) - _NAME_WORDS
    return set() < words <= _ANIMAL_WORDS | _RECORDING_WORDS


def names_whole(heading: str) -> bool:
    """Return whether a heading is about the whole file, as `Media duration` is, and not about an event."""
    words = set(words_of(heading))
    return bool(words & _WHOLE_WORDS) and not words & {*_SEIZURE, "event", "in"}


def counts_epochs(heading: str) -> bool:
    return set(words_of(heading)) - {*_NAME_WORDS, "index"} in ({"epoch"}, {"epochs"}, {"window"})


@lru_cache(maxsize=4096)
def split_edge(label: str) -> tuple[str, str | None]:
    """Split the edge off a label: `Seizure start` gives `Seizure` and `onset`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=^sz)(?=start|end)", " ", label)
    found = [
        (match, edge)
        for match in re.finditer(r"[^\W\d_]+", spaced)
        if (edge := _EDGE_WORDS.get("".join(words_of(match[0]))))
    ]
    if not found:
        return label, None
    # "Seizure end on left": on and off count only when nothing plainer does.
    match, edge = min(found, key=lambda each: each[0][0].lower() in ("on", "off"))
    rest = re.sub(r"^\s*of\b", "", spaced[match.end() :])
    return " ".join(f"{spaced[: match.start()]} {rest}".split()).strip(" _-:.,/()"), edge
