"""What a review remembers besides its log. Each field is a row of the file, so a field is never renamed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from functools import cache
from typing import Any, Self

from cattrs import Converter, cols
from cattrs.preconf.json import make_converter

from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import Intervals
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.recordings.timeline.known import KnownFile
from ctreview.review.model.classifier import Model
from ctreview.review.model.coverage import Coverage
from ctreview.review.model.montage import Montage
from ctreview.review.model.samples import Sample, Search
from ctreview.review.model.spot_checks import SpotCheck
from ctreview.review.storage.video import StoredVideo
from ctreview.scoring.rules import Rules

ALL = "all"
EXPERT = "Expert"  # the name of the first person's lane, which no rater can have


@dataclass(frozen=True)
class KnownRecording:
    """Enough of a recording to find it, to know it again, and to export without it."""

    path: str | None
    channel: str | None
    duration_s: float
    start: datetime | None
    gaps_s: Intervals
    fingerprint: str
    files: tuple[KnownFile, ...] = ()  # of a timeline
    changed_s: Intervals = field(
        default_factory=Intervals
    )  # of the files that were others at the last opening


@dataclass(frozen=True)
class ProgressSummary:
    """How far a review has got. The scores are against the original annotations."""

    decided: int = 0
    cases: int | None = None  # not known until the recording has been opened
    auc: float | None = None
    dfi: float | None = None

    @property
    def is_done(self) -> bool:
        return self.decided == self.cases


@dataclass(frozen=True)
class Arrangement:
    """The order and the filter of the queue."""

    order: str = "doubt"  # a key of `sort_values`
    descending: bool = True
    kind: str = ALL
    status: str = ALL


@dataclass(frozen=True, kw_only=True)
class TypeSettings:
    """The settings that each type of event has for itself. `ReviewSettings` explains them."""

    raters: Mapping[str, Intervals] = field(default_factory=dict)
    arrangement: Arrangement = field(default_factory=Arrangement)
    starting_model: Model | None = None
    parameters: dict[str, Any] | None = None
    position_s: float | None = None
    progress: ProgressSummary | None = None
    samples: Mapping[int, Sample] = field(default_factory=dict)
    searches: Mapping[int, Search] = field(default_factory=dict)
    marked_s: frozenset[tuple[float, float]] = frozenset()
    odd_s: Mapping[int, frozenset[tuple[float, float]]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class AuditSettings:
    """What the reviewer has chosen for an audit."""

    rules: Rules = field(default_factory=Rules)
    tolerance_s: float = 0.5  # how closely both edges of a match agree
    raters: Mapping[str, Intervals] = field(default_factory=dict)
    arrangement: Arrangement = field(default_factory=Arrangement)
    blind_seed: int | None = None  # of the shuffled order; None outside blind review
    starting_model: Model | None = None  # what was learned on another animal
    sought: str | None = None  # a key of `SOUGHT`, once the reviewer has said what they look for


@dataclass(frozen=True, kw_only=True)
class ReviewSettings(AuditSettings):
    """A new field needs a default, and then no migration."""

    recording: KnownRecording
    signal_choices: SignalChoices | None = None  # None in a review that a script made
    channels: tuple[str, ...] = ()  # the animal's, besides the one that is read
    foreign_channels: tuple[str, ...] = ()  # those that its project gives to other animals
    montage: Montage | None = None  # None until the reviewer has chosen one
    project_montage: Montage | None = None  # as made on any animal; it holds where there is no other
    owner: str | None = None  # whose own review it is, beside the session's
    pairs_by_name: bool = True
    annotations: str | None = None  # the list that it began from
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    expert_from: str | None = None  # the list that a script read, in a way that is not known
    imported_source: str = "expert"
    expert_until_s: float | None = None
    coverage: Coverage | None = None  # None in formats 1 and 2
    exclusion_choices: Mapping[str, AnnotationChoices] = field(default_factory=dict)  # by the list's name
    parameters: dict[str, Any] | None = None  # as JSON values, since their detector may be absent
    position_s: float | None = None
    progress: ProgressSummary | None = None
    samples: Mapping[int, Sample] = field(default_factory=dict)  # by their numbers, in order
    searches: Mapping[int, Search] = field(default_factory=dict)
    marked_s: frozenset[tuple[float, float]] = frozenset()  # as odd, on gallery pages that are not decided
    # The odd ones of each decided page, by how many edits came before it.
    odd_s: Mapping[int, frozenset[tuple[float, float]]] = field(default_factory=dict)
    spot_checks: tuple[SpotCheck, ...] = ()  # of every type, in order
    video: StoredVideo = field(default_factory=StoredVideo)
    # The fields of `TypeSettings` above are this type's. In the file, that is always the seizure.
    event_type: str = SEIZURE
    other_types: Mapping[str, TypeSettings] = field(default_factory=dict)
    last_type: str = SEIZURE  # the one that the window was left at
    listed_types: tuple[str, ...] | None = None  # that its list covers; None if all were taken as seizures

    @property
    def has_montage(self) -> bool:
        return bool(self.montage or self.project_montage)

    def for_type(self, event_type: str) -> Self:
        """Return the settings with another type's own in front."""
        if event_type == self.event_type:
            return self
        others = {**self.other_types, self.event_type: TypeSettings(**_own_of(self))}
        wanted = others.pop(event_type, TypeSettings())
        others = {name: own for name, own in others.items() if own != TypeSettings()}
        return replace(self, event_type=event_type, other_types=others, **_own_of(wanted))

    def as_stored(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return changes to these settings as changes to the file's, which have the seizure's in front."""
        if self.event_type == SEIZURE:
            return dict(changes)
        shared = {name: value for name, value in changes.items() if name not in _own_of(self)}
        return shared | {"other_types": replace(self, **changes).for_type(SEIZURE).other_types}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**settings_from_json(stored))

    def to_json(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        """Return the named settings, or else all, as JSON values."""
        return {
            name: json_converter().unstructure(getattr(self, name), _TYPES[name])
            for name in (_TYPES if names is None else names)
        }


_TYPES: dict[str, Any] = {each.name: each.type for each in fields(ReviewSettings)}


def _own_of(settings: ReviewSettings | TypeSettings) -> dict[str, Any]:
    return {each.name: getattr(settings, each.name) for each in fields(TypeSettings)}


def settings_from_json(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values for fields of `ReviewSettings`. Rows that are no field are passed over."""
    return {
        name: json_converter().structure(stored[name], kind)
        for name, kind in _TYPES.items()
        if name in stored
    }


@cache
def json_converter() -> Converter:
    """Return what turns stored records into JSON values, and back."""
    converter = make_converter(detailed_validation=False)
    converter.register_structure_hook(Intervals, lambda times_s, _: Intervals(*times_s))
    converter.register_unstructure_hook(Intervals, lambda x: [x.onsets_s.tolist(), x.offsets_s.tolist()])
    converter.register_structure_hook(Model, lambda stored, _: Model.from_json(stored))
    converter.register_structure_hook_factory(cols.is_namedtuple, cols.namedtuple_dict_structure_factory)
    converter.register_unstructure_hook_factory(cols.is_namedtuple, cols.namedtuple_dict_unstructure_factory)
    return converter
