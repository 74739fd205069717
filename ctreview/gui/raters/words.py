"""What the window says while two scorers' answers are adjudicated."""

from collections.abc import Sequence

from ctreview.core.words import counted
from ctreview.review.audit.opinions import Answers


def describe_answers(answers: Sequence[Answers]) -> str:
    """Say what each scorer made of one case."""
    return "; ".join(f"{each.name}: {_describe(each)}" for each in answers)


def _describe(answer: Answers) -> str:
    if answer.unsure:
        return "unsure"
    if not answer.certain:
        return "no seizure"
    length = f"{answer.certain.total_s:.1f} s"
    return length if len(answer.certain) == 1 else f"{counted(len(answer.certain), 'seizure')}, {length}"
