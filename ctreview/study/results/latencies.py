"""The time from the dose to the first seizure, of each session and of each animal."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ctreview.core.intervals import US_PER_S
from ctreview.study.results import tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.periods import scored_span

_COLUMNS = ("session", "animal", "group", "latency_s", "had_seizure", "observed_s", "unscored_s")


def by_session(dosed: Sequence[MeasuredSession]) -> pd.DataFrame:
    """Return a row for each session. Its counts are of the time up to and with the first onset."""
    rows = [
        {"session": each.name, "animal": each.animal, "group": each.group, **_latency(each)} for each in dosed
    ]
    return pd.DataFrame(rows, columns=[*_COLUMNS, *tallies.UNCHECKED])


def by_animal(dosed: Sequence[MeasuredSession]) -> pd.DataFrame:
    """Return each animal's mean over its sessions in a group.

    If one of them had no seizure, the mean is only known to be longer, so `had_seizure` is 0.
    """
    known = by_session(dosed).dropna(subset="observed_s")
    pooled = known.groupby(["animal", "group"], sort=False).agg({"observed_s": "mean", "had_seizure": "min"})
    return pooled.reset_index()


def _latency(session: MeasuredSession) -> dict[str, float]:
    onsets_us = session.measured.seizures.onsets_us
    later_us = onsets_us[onsets_us >= session.origin_us] - session.origin_us
    had_seizure = len(later_us) > 0
    observed_us = int(later_us[0]) if had_seizure else round(scored_span(session).to_s * US_PER_S)
    if observed_us <= 0 and not had_seizure:
        return {}
    edges_us = session.origin_us + np.array([0, observed_us, observed_us + 1])
    sums = tallies.sums_between(session, edges_us)
    observed_s = observed_us / US_PER_S
    return {
        "latency_s": observed_s if had_seizure else np.nan,
        "had_seizure": float(had_seizure),
        "observed_s": observed_s,
        "unscored_s": round(observed_s - sums["scored_s"][0], 6),
        **{name: sums[name].sum() for name in tallies.UNCHECKED},
    }
