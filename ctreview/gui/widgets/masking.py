"""The one mask that messages, tooltips and progress pass through while a blind project is open."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class _Masking:
    apply: Callable[[str], str] | None = None


_masking = _Masking()  # a process has one main window


def set_mask(apply: Callable[[str], str] | None) -> None:
    _masking.apply = apply


def masked(text: str) -> str:
    return _masking.apply(text) if _masking.apply else text
