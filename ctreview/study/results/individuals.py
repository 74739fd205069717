"""Whether one name in two groups is one animal. Labs often number the animals of each genotype from 1."""

import re
from typing import NamedTuple

from ctreview.study.results.experiment import MeasuredSession

_GENOTYPE = re.compile(
    r"(?<![a-z])(?:wt|wild|c?ko|ki|knock|het|hom|mut|tg|transgenic|cre|null|flox|gaers|nec|wag|wistar|(?:fe)?male)"
    r"(?:o?zygo[a-z]+|erozygo[a-z]+|ant|[ -]?type|[ -]?out|[ -]?in)?s?(?![a-z])|[-+−]/[-+−]"
)


class Individual(NamedTuple):
    name: str
    genotype: frozenset[str]


def individual_of(session: MeasuredSession) -> Individual:
    """Tell the session's animal by its name and by the genotype, strain or sex of its row or group."""
    in_group_name = _GENOTYPE.findall(session.group.casefold())
    return Individual(session.animal, frozenset([session.design.genotype.casefold(), *in_group_name]))
