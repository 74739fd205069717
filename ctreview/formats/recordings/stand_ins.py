"""Numbers that stand where samples are missing, such as -9999. A detector would take them for signal."""

import re

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.formats.recordings.recording import Channel

_PROBES = 50_000
_WIDEST_STRIDE = 256  # so that a run a little longer than this is found in a recording of any length
_SHORTEST_RUN = 3
_FAR = 10  # typical amplitudes from the median
_NINES = r"-?9{3,}(?:\.(?:9+|25))?"
_STAND_IN = re.compile(rf"{_NINES}|-3276[78]|32767|65535|-?2\.14748e\+09|-?[\d.]+e\+[23]\d")
_VALUES_TRIED = 5


def stand_in_doubt(samples: Samples, rate_hz: float, channel: Channel, factor: float) -> str | None:
    """Return a warning of runs of such a number. `factor` took the channel's unit to that of `samples`."""
    stride = min(len(samples) // _PROBES + 1, _WIDEST_STRIDE)
    probes = samples[: max(0, len(samples) - _SHORTEST_RUN + 1) : stride]
    places = np.flatnonzero(probes == samples[_SHORTEST_RUN - 1 :: stride]) * stride
    places = places[samples[places] == samples[places + 1]]
    values, firsts = np.unique(samples[places], return_index=True)
    # The lowest and the highest values are the likely ones.
    for i in [*range(len(values))[:_VALUES_TRIED], *range(len(values))[-_VALUES_TRIED:]]:
        in_unit = float(values[i]) / factor
        written, stored = f"{in_unit:.6g}", f"{(in_unit - channel.offset) / channel.scale:.6g}"
        found = written if _STAND_IN.fullmatch(written) else stored if re.fullmatch(_NINES, stored) else None
        if found and _is_far(probes, values[i]):
            return (
                f"it holds runs of {found}, the first near {places[firsts[i]] / rate_hz:.1f} s, which were "
                "read as signal. If they stand for missing samples, exclude those spans or write NaN there."
            )
    return None


def _is_far(probes: Samples, value: np.floating) -> bool:
    """Return whether a value is far from the other samples. Stand-ins may be most of the recording."""
    taken = probes[:: len(probes) // _PROBES + 1]
    others = taken[np.isfinite(taken) & (taken != value)].astype(np.float64)
    if not len(others):
        return True
    centre = np.median(others)
    return bool(abs(value - centre) > _FAR * np.median(np.abs(others - centre)))
