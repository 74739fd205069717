"""The name of one animal's recording: all that is needed to load it again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.recordings.timeline.known import KnownFile
from ctreview.sources.pairing import annotations_for, exclusions_for


@dataclass(frozen=True)
class Source:
    path: Path
    signal_choices: SignalChoices = field(default_factory=SignalChoices)
    annotations: Path | None = None  # a list of seizures that was named
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    exclusions: Path | None = None  # a list of excluded spans that was named
    pairs_by_name: bool = True  # False where the lists named after the file are another animal's
    exclusion_choices: Mapping[str, AnnotationChoices] = field(default_factory=dict)  # by the list's name
    excluded_labels: list[str] | None = None  # as typed, for whichever list is read
    known_files: tuple[KnownFile, ...] = ()  # of a timeline, which stay where its review knows them
    reviewed_channel: str | None = None  # overrules the one that a timeline names
    sorts_by_type: bool = True  # False for a review that took all of its list's rows as seizures

    def find_annotations(self) -> Path | None:
        return self.annotations or (annotations_for(self.path) if self.pairs_by_name else None)

    def find_exclusions(self) -> Path | None:
        return self.exclusions or (exclusions_for(self.path) if self.pairs_by_name else None)

    def choices_for_exclusions(self, path: Path) -> AnnotationChoices:
        """Return the choices that read this list before, or else those for all of the recording's lists."""
        choices = self.exclusion_choices.get(path.name) or self.annotation_choices.for_another_list()
        return replace(choices, labels=self.excluded_labels or choices.labels)
