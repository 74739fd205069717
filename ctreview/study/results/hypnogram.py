"""What the results need of one recording's states."""

from typing import Any, NamedTuple, Self

import numpy as np

from ctreview.core.intervals import NO_INTERVALS, US_PER_S, Intervals
from ctreview.core.signal import Signal
from ctreview.core.states import NO_STATE, SLEEP_STATES, STATES, WAKE, bouts_at, without

_LONGEST_EPOCH_US = 10 * US_PER_S
_NEARLY_ALL = 0.9


class Hypnogram(NamedTuple):
    bouts: Intervals = NO_INTERVALS
    known_states: tuple[str, ...] = ()  # those whose whole time it gives, which may be none of the time
    observed: Intervals = NO_INTERVALS  # the time that their shares are of

    @classmethod
    def of(cls, states: Intervals, signal: Signal) -> Self:
        """Work out what the states say. Many lists and proposals give only sleep, and leave the rest open."""
        if not states or not (bouts := without(states.before(signal.duration_s), signal.gaps)):
            return cls()
        recorded = Intervals([0], [signal.duration_s]).without(signal.gaps)
        sleep = tuple(state for state in SLEEP_STATES if state in bouts.labels)
        expected_s = recorded.total_s
        if sleep and WAKE in bouts.labels:  # perhaps only a part of the recording was staged
            expected_s = recorded.before(bouts[-1][1]).total_s - recorded.before(bouts[0][0]).total_s
        if bouts.total_s >= _NEARLY_ALL * expected_s:
            return cls(bouts, STATES, bouts)
        return cls(bouts, sleep or (WAKE,), recorded)

    def before_onsets(self, events: Intervals) -> tuple[np.ndarray, np.ndarray]:
        """Return the state just before each event, and where that state came from.

        A seizure's own epoch is often given no state, so a bout that has only just ended counts too.
        """
        bouts = self.bouts
        reaching = Intervals.from_us(bouts.onsets_us, bouts.offsets_us + _LONGEST_EPOCH_US)
        positions = bouts_at(reaching, np.maximum(events.onsets_us - 1, 0))
        return np.array([*bouts.labels, NO_STATE])[positions], np.array([*bouts.notes, ""])[positions]

    def to_json(self) -> dict[str, Any]:
        return {
            "bouts": [self.bouts.onsets_s.tolist(), self.bouts.offsets_s.tolist()],
            "texts": {"labels": self.bouts.labels, "notes": self.bouts.notes},
            "known_states": self.known_states,
            "observed": [self.observed.onsets_s.tolist(), self.observed.offsets_s.tolist()],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        bouts = Intervals(*stored["bouts"], **stored["texts"])
        return cls(bouts, tuple(stored["known_states"]), Intervals(*stored["observed"]))
