"""Blinding to treatment: the codes that sessions go by, and the log of who blinded and unblinded."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple, Self

from ctreview.core.errors import InputError

NO_LOCK = (
    "This keeps honest people blind, and is no lock: the files and the sheet of animals stay as they are, "
    "and anyone can open them with another program."
)
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # without those that look alike


class BlindingStep(NamedTuple):
    is_blind: bool
    at: str
    by: str
    reason: str = ""  # for unblinding


@dataclass(frozen=True)
class Blinding:
    seed: int = 0  # of the codes; each blinding has a new one
    log: tuple[BlindingStep, ...] = ()

    @property
    def is_on(self) -> bool:
        return bool(self.log) and self.log[-1].is_blind

    def switched_on(self, by: str) -> "Blinding":
        if self.is_on:
            return self
        return Blinding(secrets.randbits(32), (*self.log, BlindingStep(True, _now(), by)))

    def switched_off(self, by: str, reason: str) -> "Blinding":
        if not self.is_on:
            raise InputError("The project is not blind, so there is nothing to unblind.")
        if not reason.strip():
            raise InputError("Give a reason for unblinding. It is logged, and the methods report it.")
        return Blinding(self.seed, (*self.log, BlindingStep(False, _now(), by, reason.strip())))

    def code_for(self, place: str) -> str:
        """Return the code, such as `K7Q-M2X`, of whatever `place` names. It tells nothing of the order."""
        digest = hashlib.sha256(f"{self.seed} {place}".encode(errors="replace")).digest()
        letters = "".join(_CODE_LETTERS[byte % len(_CODE_LETTERS)] for byte in digest[:6])
        return f"{letters[:3]}-{letters[3:]}"

    def to_json(self) -> dict[str, Any]:
        return {"seed": self.seed, "log": [step._asdict() for step in self.log]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        log = tuple(BlindingStep(**step) for step in stored.get("log", []))
        for step in log:
            datetime.fromisoformat(step.at)
            if not isinstance(step.is_blind, bool):
                raise TypeError("is_blind must be true or false")
        return cls(int(stored.get("seed", 0)), log)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
