"""The shapes of simulated EEG, in units of the background's standard deviation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats

_FULL_RATE_HZ = 1000  # the rate at which muscle has its stated size
_BLUR_SAMPLES = 0.5  # stands for the filter that an amplifier has before it samples


class Bump(NamedTuple):
    """One deflection in each cycle of a discharge."""

    height: float
    centre_s: float  # from the start of the cycle
    width_s: float


class Animal(NamedTuple):
    """What a species' discharges look like."""

    rhythm_hz: tuple[float, float]  # the range over individuals
    cycle: tuple[Bump, ...]
    jitter: float  # of one period against the next
    typical_length_s: float
    shortest_s: float
    fading_share: float  # of the discharges


RAT = Animal(
    rhythm_hz=(6.7, 8),
    cycle=(Bump(-1, 0.02, 0.008), Bump(0.42, 0.038, 0.01), Bump(0.3, 0.075, 0.022), Bump(-0.2, 0.11, 0.011)),
    jitter=0.025,
    typical_length_s=7,
    shortest_s=2.2,
    fading_share=0.25,
)
MOUSE = Animal(
    rhythm_hz=(6, 8),
    cycle=(Bump(-1.3, 0.015, 0.004), Bump(0.3, 0.028, 0.008), Bump(0.15, 0.07, 0.025)),
    jitter=0.04,
    typical_length_s=2.5,
    shortest_s=1.2,
    fading_share=1,
)


@dataclass(frozen=True)
class Waves:
    """A source of waves at one rate, drawn from one stream of random numbers."""

    random: np.random.Generator
    rate_hz: float

    def background(self, count: int) -> Floats:
        """Draw background EEG: a 1/f slope and a theta bump, waxing and waning."""

        def spectrum(hz: Floats) -> Floats:
            theta = 1 + 0.6 * np.exp(-(((hz - 6.5) / 1.5) ** 2))
            return hz / (1.5 + hz) ** 1.75 * theta / np.hypot(1, (hz / 70) ** 2)

        return self._noise(count, spectrum) * self.wander(self._times_s(count / self.rate_hz), 8, 0.1)

    def discharge(self, length_s: float, animal: Animal, rhythm_hz: float, last_size: float = 1) -> Floats:
        """Draw spikes and waves whose rhythm starts fast and slows. The second half fades to `last_size`."""
        time_s = self._times_s(length_s)
        starts_s = [0.0]
        while starts_s[-1] < length_s:
            hz = rhythm_hz * (1 + 0.18 * np.exp(-starts_s[-1] / 0.8))
            starts_s.append(starts_s[-1] + self.random.lognormal(0, animal.jitter) / hz)
        since_s = time_s - np.take(starts_s, np.searchsorted(starts_s, time_s, side="right") - 1)
        wave = np.zeros(len(time_s))
        for height, centre_s, width_s in animal.cycle:
            blurred_s = np.hypot(width_s, _BLUR_SAMPLES / self.rate_hz)
            wave += height * width_s / blurred_s * np.exp(-(((since_s - centre_s) / blurred_s) ** 2))
        fade = np.interp(time_s, (length_s / 2, length_s), (1, last_size))
        return wave * np.minimum(1, 0.7 + time_s / 0.7) * fade * self.wander(time_s, 0.3, 0.12)

    def convulsion(self, length_s: float) -> Floats:
        """Draw a seizure that begins small and fast, grows as it slows, and ends in single jerks."""
        time_s = self._times_s(length_s)
        stages_s = length_s * np.array([0, self.random.uniform(0.2, 0.4), self.random.uniform(0.6, 0.8), 1])
        stages_hz = self.random.uniform((12, 6, 3, 1), (20, 10, 5, 2))
        hz = np.interp(time_s, stages_s, stages_hz) * self.wander(time_s, 0.4, 0.15)
        turns = np.cumsum(hz) / self.rate_hz
        since_s = (turns % 1 - 0.5) / hz
        width_s = np.minimum(0.025, 0.2 / hz)
        spikes = np.exp(-((since_s / width_s) ** 2)) * self.wander(time_s, 0.2, 0.25)
        growth = np.interp(time_s, stages_s, (0.3, 0.6, 1, 1.3))
        return growth * (0.2 * np.sin(2 * np.pi * turns) - spikes + 0.1 * self.background(len(time_s)))

    def spike(self, length_s: float) -> Floats:
        """Draw a spike of 20 to 70 ms and of height 1, which peaks in the middle, and its slow wave."""
        since_s = self._times_s(length_s) - length_s / 2
        rise_s = self.random.uniform(0.005, 0.014)
        width_s = np.hypot(np.where(since_s < 0, rise_s, 1.5 * rise_s), _BLUR_SAMPLES / self.rate_hz)
        slow_wave = self.random.uniform(0.1, 0.4) * np.exp(-(((since_s - 0.12) / 0.06) ** 2))
        return slow_wave - np.exp(-((since_s / width_s) ** 2))

    def sleep(self, length_s: float) -> Floats:
        """Draw large slow waves, more power at every frequency, and a spindle every ten seconds or so."""
        time_s = self._times_s(length_s)
        wave = 1.8 * self._noise(len(time_s), lambda hz: np.exp(-(((hz - 2) / 1.5) ** 2)))
        wave += 0.9 * self.background(len(time_s))
        for onset_s in self.random.uniform(0, length_s - 2, round(length_s / 10)):
            spindle = self.spindle(self.random.uniform(0.6, 2))
            start = int(onset_s * self.rate_hz)
            wave[start : start + len(spindle)] += spindle
        return wave * _ramps(time_s, 4)

    def spindle(self, length_s: float) -> Floats:
        """Draw a symmetric burst at 10-15 Hz that waxes and wanes."""
        phase = self._phase(self._times_s(length_s), self.random.uniform(10, 15), 0.04)
        return self.random.uniform(2, 5) * np.hanning(len(phase)) * np.sin(phase)

    def theta(self, length_s: float) -> Floats:
        """Draw a rhythm at a discharge's fundamental, with only a weak harmonic."""
        time_s = self._times_s(length_s)
        phase = self._phase(time_s, self.random.uniform(6.5, 9), 0.05)
        size = self.random.uniform(1.5, 3.5) * self.wander(time_s, 0.7, 0.2) * _ramps(time_s, 0.7)
        return size * (np.sin(phase) + 0.2 * np.sin(2 * phase))

    def slow_burst(self, length_s: float) -> Floats:
        """Draw smooth waves at 2-4 Hz, which a low threshold takes for a seizure."""
        phase = self._phase(self._times_s(length_s), self.random.uniform(2, 4), 0.3)
        return self.random.uniform(2, 5) * np.hanning(len(phase)) ** 0.3 * np.sin(phase)

    def chewing(self, length_s: float) -> Floats:
        return self._muscle_bursts(length_s, self.random.uniform(4, 6), sway=0.7)

    def scratching(self, length_s: float) -> Floats:
        return self._muscle_bursts(length_s, self.random.uniform(8, 12), sway=2)

    def knock(self, length_s: float) -> Floats:
        """Draw a few abrupt steps that die away, as a knock on the cable gives."""
        time_s = self._times_s(length_s)
        wave = np.zeros(len(time_s))
        for start in self.random.integers(0, len(wave) // 2, self.random.integers(2, 6)):
            size = self.random.choice((-1, 1)) * self.random.uniform(20, 35)
            wave[start:] += size * np.exp(-time_s[: len(wave) - start] / 0.04)
        return wave

    def wander(self, time_s: Floats, period_s: float, spread: float) -> Floats:
        """Draw a factor near 1 that changes about once a period."""
        knots = self.random.lognormal(0, spread, int(time_s[-1] / period_s) + 2)
        return np.interp(time_s / period_s, np.arange(len(knots)), knots)

    def _muscle_bursts(self, length_s: float, hz: float, sway: float) -> Floats:
        """Draw broadband noise once a stroke, on the slow sway of the cable."""
        time_s = self._times_s(length_s)
        phase = self._phase(time_s, hz, 0.06)
        muscle = self._noise(len(time_s), lambda hz: hz / np.hypot(hz, 25) / np.hypot(1, hz / 200))
        size = self.random.uniform(3, 7) * min(1, self.rate_hz / _FULL_RATE_HZ) ** 0.5
        strokes = size * muscle * np.maximum(np.sin(phase), 0) ** 2 + sway * np.sin(phase)
        return strokes * _ramps(time_s, 0.2)

    def _times_s(self, length_s: float) -> Floats:
        return np.arange(round(length_s * self.rate_hz)) / self.rate_hz

    def _phase(self, time_s: Floats, hz: float, unsteadiness: float) -> Floats:
        return 2 * np.pi * np.cumsum(hz * self.wander(time_s, 0.3, unsteadiness)) / self.rate_hz

    def _noise(self, count: int, spectrum: Callable[[Floats], Floats]) -> Floats:
        """Draw noise with this amplitude spectrum and a standard deviation of 1."""
        padded = 1 << count.bit_length()  # other lengths can be slow to transform
        hz = np.fft.rfftfreq(padded, 1 / self.rate_hz).astype(float, copy=False)
        noise = np.fft.irfft(spectrum(hz) * np.exp(2j * np.pi * self.random.random(len(hz))))
        return noise[:count] / noise.std()


def _ramps(time_s: Floats, ramp_s: float) -> Floats:
    return np.minimum(1, np.minimum(time_s, time_s[-1] - time_s) / ramp_s)
