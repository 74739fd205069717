"""The second scorers of a project, each with a random share of its sessions."""

import math
import random
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from ctreview.core.errors import InputError
from ctreview.project.session import ProjectSession


class SecondScorer(NamedTuple):
    name: str
    percent: float
    seed: int
    sessions: tuple[str, ...]  # the `key` of each that was drawn

    @classmethod
    def drawn(cls, name: str, percent: float, sessions: Sequence[ProjectSession], seed: int) -> Self:
        """Draw the same share of each group's sessions at random, rounded up."""
        if not name.strip():
            raise InputError("Give the second scorer's name, as they will type it.")
        if not 0 < percent <= 100:
            raise InputError(f"The share is {percent:g}%. Give one above 0, and up to 100.")
        groups: dict[str, list[str]] = {}
        for session in sessions:
            groups.setdefault(session.design.group, []).append(session.key)
        generator = random.Random(seed)
        keys = []
        for _, members in sorted(groups.items()):
            shuffled = generator.sample(sorted(members), len(members))  # so a larger share holds a smaller
            keys += shuffled[: math.ceil(len(members) * percent / 100)]
        return cls(name.strip(), percent, seed, tuple(sorted(keys)))

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        keys = tuple(map(str, stored["sessions"]))
        return cls(str(stored["name"]), float(stored["percent"]), int(stored["seed"]), keys)
