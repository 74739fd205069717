"""The job that one worker does: one piece of work on one recording."""

from dataclasses import dataclass, replace
from typing import Any, Protocol, Self, TypeVar

from ctreview.core.errors import InputError, collect_warnings
from ctreview.formats.choices import AnnotationChoices
from ctreview.project.session import ProjectSession
from ctreview.review.opening.resolver import resolve_unasked
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.source import Source

Outcome = TypeVar("Outcome")


class Work(Protocol[Outcome]):
    """What is done to every recording. Its `repr` names its outcomes in the cache."""

    @property
    def same_animal(self) -> bool | None:
        """Whether a channel that has no review is of the animal that was reviewed; None if unknown."""

    @property
    def signal_flags(self) -> dict[str, Any]: ...

    @property
    def annotation_choices(self) -> AnnotationChoices: ...

    def study(self, job: "Job", warnings: list[str]) -> Outcome:
        """Do the work on one recording. `warnings` goes on growing until the work ends."""

    def outcome_to_json(self, outcome: Outcome) -> dict[str, Any]: ...

    def outcome_from_json(self, stored: dict[str, Any]) -> Outcome: ...


@dataclass(frozen=True)
class Job:
    """One recording to work on, with its review, whose folder a worker may be unable to see."""

    source: Source
    review: StoredReview | None
    warnings: list[str]  # from finding the review

    @classmethod
    def for_member(cls, member: ProjectSession, plan: Work[Any]) -> Self:
        own = member.request()
        request = replace(
            own,
            signal={**plan.signal_flags, **own.signal},
            annotation_choices=plan.annotation_choices,
            same_animal=False if member.shares_files else plan.same_animal,
        )
        with collect_warnings() as warnings:
            resolved = resolve_unasked(request)
        return cls(resolved.source, resolved.review, warnings)


def describe_reading(plan: Work[Any]) -> str:
    """Say which flags the recordings and their lists are read with."""
    flags = {**plan.signal_flags, **plan.annotation_choices.given}
    return ", ".join(f"{key} {value}" for key, value in flags.items()) or "as the files say"


def study_member(job: Job, plan: Work[Outcome]) -> Outcome | str:
    """Return the outcome, or else why there is none. Only plain data comes back from another process."""
    try:
        with collect_warnings() as warnings:
            warnings += job.warnings
            return plan.study(job, warnings)
    except InputError as error:
        return str(error)
    except MemoryError:
        return "There was not enough memory for it. Use fewer workers."
    except Exception as error:
        return f"It met a fault in ctreview or in a reader ({type(error).__name__}: {error})."
