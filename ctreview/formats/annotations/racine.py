"""Racine stages, which a list's rows carry in their notes as `Racine 4`."""

import re
from functools import lru_cache

from ctreview.formats.words import words_of

_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}
# Extended scales go up to 8. A range such as 3-4 is no single stage.
_STAGE = re.compile(
    rf"\bracine(?:[ _:=-]*(?:stage|score|grade|scale))*[ _:=-]*([0-8]|{'|'.join(_ROMAN)})\b"
    r"(?! ?[-/–] ?[\div]+\b|[.,]\d)"
)


def heads_racine_stages(heading: str) -> bool:
    """Return whether a heading names the Racine scale, as `Racine` and `Racine score (0-5)` do."""
    return "racine" in words_of(heading)


@lru_cache(maxsize=4096)
def racine_stage(*texts: str) -> int | None:
    """Return the highest stage that a label or a note states, or None."""
    stages = _STAGE.findall("\n".join(texts).casefold())
    return max((_ROMAN.get(stage) or int(stage) for stage in stages), default=None)


def with_racine_stage(note: str, stage: str) -> str:
    """Add what a row has in its column of stages to its note, unless the note states that already."""
    stated = stage if heads_racine_stages(stage) else f"Racine {stage}"
    if not stage or (racine_stage(note) is not None and racine_stage(note) == racine_stage(stated)):
        return note
    return "; ".join(filter(None, (note, stated)))
