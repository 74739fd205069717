"""The mean spectrum of the seizures of each group in each period, averaged over animals."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Floats, Samples
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.study.exhibits import Exhibit, Pickers
from ctreview.study.figures import common
from ctreview.study.results import lines, tables, tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.rereading import reread

STEP_HZ = 0.25
FREQUENCIES_HZ = np.arange(1, 40 + STEP_HZ, STEP_HZ)
SEGMENT_S = 2.0
MOST_SEIZURES = 300  # of a session in a period; of more, so many are taken at even steps
LONGEST_S = 120  # of a seizure; the rest is not read
_SHORTEST_S = 0.25
_MEASURES = {"mv2_per_hz": "Power (mV²/Hz)", "percent_per_hz": "Share of the power (%/Hz)"}


@dataclass
class _SpectrumSum:
    """Seizures' spectra are added as they are read, so that none is kept."""

    density: Floats = field(default_factory=lambda: np.zeros_like(FREQUENCIES_HZ))
    weight: float = 0  # the number of seizures that those read stand for
    seizures: int = 0
    unseen: int = 0

    def __add__(self, other: "_SpectrumSum") -> "_SpectrumSum":
        return _SpectrumSum(*(value + getattr(other, name) for name, value in vars(self).items()))


def spectra(numbers: Numbers) -> Exhibit:
    spectra_of = cache(_animal_spectra)
    animals, remark = spectra_of(numbers)
    periods = numbers.periods

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, len(_MEASURES), len(periods), sharey="row")
        places = pd.Series(FREQUENCIES_HZ, FREQUENCIES_HZ)
        for row, (measure, label) in zip(grid, _MEASURES.items(), strict=True):
            for axes, period in zip(row, periods, strict=True):
                own = animals[animals["period"] == period.name]
                if not lines.draw_lines(axes, numbers.experiment, own, "frequency_hz", measure, places):
                    common.say_empty(axes, "no seizures")
            row[0].set(ylabel=label, ylim=(0, 1.05 * max([0, *animals[measure].dropna()]) or 1))
        for top, bottom, period in zip(grid[0], grid[-1], periods, strict=True):
            top.set_title(str(period), y=1)
            bottom.set(xlabel="Frequency (Hz)", xlim=(0, FREQUENCIES_HZ[-1]))
            if top.lines:
                top.legend(loc="upper right")
        return {}

    caption = (
        f"Welch's spectrum of each seizure, in Hann windows of {SEGMENT_S:g} s, averaged over an animal's "
        f"seizures. At most {MOST_SEIZURES}, evenly spread, are taken from a session in each period. In the "
        "lower row, each animal's spectrum is a share of its own power from 1 to 40 Hz, so that a larger "
        f"signal weighs no more. {lines.CAPTION}"
    )
    exhibit = tables.exhibit_of(numbers, caption, lambda each: [_group_spectra(each, spectra_of(each)[0])])
    return replace(exhibit, draw=draw, size_in=(10, 5.2), scope=remark)


def spectrum_of(samples: Samples, rate_hz: float) -> Floats | None:
    """Return the power density at `FREQUENCIES_HZ`, or None if no segment is free of gaps.

    The segments overlap by half. A briefer seizure is one segment. Past half the rate, the power is NaN.
    """
    if len(samples) < max(4, _SHORTEST_S * rate_hz):
        return None
    width = min(len(samples), round(SEGMENT_S * rate_hz))
    segments = sliding_window_view(samples.astype(float), width)[:: width - width // 2]
    segments = segments[np.isfinite(segments).all(axis=1)]
    if not len(segments):
        return None
    taper = np.hanning(width + 1)[:-1]
    padded = round(rate_hz / STEP_HZ)
    transforms = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * taper, padded)
    density = 2 * (np.abs(transforms) ** 2).mean(axis=0) / (rate_hz * (taper**2).sum())
    return np.interp(FREQUENCIES_HZ, np.fft.rfftfreq(padded, 1 / rate_hz), density, right=np.nan)


def _sums_of(numbers: Numbers, session: MeasuredSession, signal: Signal) -> dict[str, _SpectrumSum]:
    """Add up the spectra of the session's seizures, by the name of the period."""
    seizures = session.measured.seizures
    are_unseen = tallies.are_unseen(session)
    sums = {}
    for period in numbers.periods:
        inside = np.flatnonzero(period.holds(session, seizures))
        taken = inside[np.linspace(0, len(inside) - 1, min(len(inside), MOST_SEIZURES)).round().astype(int)]
        total = _SpectrumSum()
        for position in taken.tolist():
            report_progress("Taking the spectra")
            onset_s, offset_s = seizures[position]
            samples = signal.between(max(0, onset_s), min(offset_s, onset_s + LONGEST_S))
            if (density := spectrum_of(samples, signal.rate_hz)) is not None:
                weight = len(inside) / len(taken)
                total += _SpectrumSum(weight * density, weight, 1, int(are_unseen[position]))
        sums[period.name] = total
    return sums


def _animal_spectra(numbers: Numbers) -> tuple[pd.DataFrame, str]:
    """Return a row for each animal, group, period and frequency, and a remark on unread sessions."""
    with_seizures = [session for session in numbers.sessions if session.measured.seizures]
    by_session, remark = reread(numbers.experiment, with_seizures, partial(_sums_of, numbers))
    pooled: dict[tuple[str, str, str], _SpectrumSum] = defaultdict(_SpectrumSum)
    for session, sums in by_session.items():
        for period, total in sums.items():
            pooled[session.animal, session.group, period] += total

    def rows() -> Iterator[tuple[object, ...]]:
        for key, total in pooled.items():
            if power := np.nansum(total.density) * STEP_HZ:
                for hz, density in zip(FREQUENCIES_HZ, total.density, strict=True):
                    yield (
                        *key,
                        hz,
                        density / total.weight,
                        100 * density / power,
                        total.seizures,
                        total.unseen,
                    )

    columns = ["animal", "group", "period", "frequency_hz", *_MEASURES, "seizures", "unseen"]
    return pd.DataFrame(rows(), columns=columns), remark


def _group_spectra(numbers: Numbers, animals: pd.DataFrame) -> pd.DataFrame:
    summaries = {
        "animals": ("mv2_per_hz", "count"),
        "seizures": ("seizures", "sum"),
        **{f"{how}_{measure}": (measure, how) for measure in _MEASURES for how in ("mean", "sem")},
        "unseen": ("unseen", "sum"),
    }
    means = animals.groupby(["group", "period", "frequency_hz"], as_index=False).agg(**summaries)
    orders = {"group": list(numbers.experiment.groups), "period": [each.name for each in numbers.periods]}
    return means.sort_values(
        list(orders), key=lambda column: column.map(orders[str(column.name)].index), kind="stable"
    )
