"""The numbers of an experiment, which its tables, figures and workbook share. Each is worked out once."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ctreview.core.intervals import US_PER_S
from ctreview.core.timetext import seconds_into_day
from ctreview.study.results import tallies
from ctreview.study.results.differences import Difference, difference_between
from ctreview.study.results.experiment import Experiment, Session
from ctreview.study.results.measures import SHAPE_COLUMNS, on_the_clock, since_previous_s
from ctreview.study.results.plan import Verdict

MEASURES = {
    "per_hour": "Seizures an hour",
    "percent_time": "Time in seizure (%)",
    "mean_duration_s": "Mean duration (s)",
    "percent_of_baseline": "Seizures (% of baseline)",
}
_LONGEST_IN_MINUTES_S = 6 * 3600


class Numbers:
    def __init__(self, experiment: Experiment, bin_s: float) -> None:
        self.experiment, self.sessions, self.bin_s = experiment, experiment.sessions, bin_s
        self.bins = tallies.by_session(self.sessions, partial(tallies.into_bins, bin_s), "bin_start_s")

    @property
    def measures(self) -> list[str]:
        """Those of `MEASURES` that the design allows."""
        has_baseline = self.bins["percent_of_baseline"].notna().any()
        return [name for name in MEASURES if has_baseline or name != "percent_of_baseline"]

    @property
    def time_unit(self) -> tuple[str, int]:
        """Its name and its seconds."""
        is_short = max(session.measured.duration_s for session in self.sessions) <= _LONGEST_IN_MINUTES_S
        return ("min", 60) if is_short else ("h", 3600)

    @cached_property
    def animal_bins(self) -> pd.DataFrame:
        return tallies.by_animal(self.bins, "bin_start_s")

    @cached_property
    def light_and_dark(self) -> pd.DataFrame:
        return self._by_animal(tallies.into_light_and_dark, "phase")

    @cached_property
    def zeitgeber_hours(self) -> pd.DataFrame:
        return self._by_animal(tallies.into_zeitgeber_hours, "zeitgeber_hour")

    @cached_property
    def clock_hours(self) -> pd.DataFrame:
        return self._by_animal(tallies.into_clock_hours, "clock_hour")

    @cached_property
    def compared(self) -> pd.DataFrame:
        """Each animal over the experiment's `period`."""
        return self._by_animal(tallies.from_the_origin, "period")

    @cached_property
    def totals(self) -> pd.DataFrame:
        """A row for each animal in each group."""
        dosed = [session for session in self.sessions if session.dose_s is not None]
        totals = self._by_animal(tallies.whole, "period").set_index(["animal", "group"])
        for name, division in (
            ("baseline", tallies.before_the_dose),
            ("after_dose", tallies.from_the_origin),
        ):
            period = self._by_animal(division, "period", dosed).set_index(["animal", "group"])
            for measure in ("per_hour", "percent_time", "mean_duration_s"):
                totals[f"{name}_{measure}"] = period[measure]
        relative = ["percent_of_baseline", "time_percent_of_baseline"]
        totals[relative] = self.compared.set_index(["animal", "group"])[relative]
        for name in ("peak_hz", "amplitude_mv"):
            totals[f"median_{name}"] = [self._median(name, *each) for each in totals.index]
        return totals.reset_index()

    @cached_property
    def latencies(self) -> pd.DataFrame:
        rows = [
            (session.name, session.animal, session.group, *_latency(session))
            for session in self.sessions
            if session.dose_s is not None
        ]
        columns = ("session", "animal", "group", "latency_s", "had_seizure", "observed_s", "unscored_s")
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        """By group and measure, each against the first group."""
        named = [group for group in self.experiment.groups if group]
        return {
            (group, measure): difference_between(self.values(group, measure), self.values(named[0], measure))
            for group in named[1:]
            for measure in self.measures
        }

    def values(self, group: str, measure: str) -> dict[str, float]:
        """Of each animal that has one, over the experiment's `period`."""
        rows = self.compared[(self.compared["group"] == group) & self.compared[measure].notna()]
        return dict(zip(rows["animal"], rows[measure].tolist(), strict=True))

    def _by_animal(
        self, division: tallies.Division, key: str, sessions: Sequence[Session] | None = None
    ) -> pd.DataFrame:
        """In the order of the groups, and then of the animals and the keys."""
        chosen = self.sessions if sessions is None else sessions
        frame = tallies.by_animal(tallies.by_session(chosen, division, key), key)
        animals = list(dict.fromkeys(session.animal for session in self.sessions))
        ranks = frame.assign(
            group=frame["group"].map(self.experiment.groups.index), animal=frame["animal"].map(animals.index)
        )
        order = ranks.sort_values(["group", "animal", key], ascending=[True, True, key != "phase"]).index
        return frame.loc[order].reset_index(drop=True)

    def _median(self, shape: str, animal: str, group: str) -> float:
        own = [each for each in self.sessions if (each.animal, each.group) == (animal, group)]
        values = np.concatenate([each.measured.shapes[:, SHAPE_COLUMNS.index(shape)] for each in own])
        return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def seizures_of(session: Session) -> pd.DataFrame:
    """Return a row for each seizure of one session. A whole study's are never all in one frame."""
    measured, seizures = session.measured, session.measured.seizures
    frame = seizures.to_frame()
    frame.insert(0, "session", session.name)
    frame.insert(1, "animal", session.animal)
    frame.insert(2, "group", session.group)
    frame[list(SHAPE_COLUMNS)] = measured.shapes
    frame["since_previous_s"] = since_previous_s(seizures, measured.unscored)
    from_origin_s = (seizures.onsets_us - session.origin_us) / US_PER_S
    frame["from_dose_s"] = np.nan if session.dose_s is None else from_origin_s
    clock = np.datetime_as_string(on_the_clock(seizures, measured.start), "ms")
    frame["onset_clock"] = clock if measured.start else None
    frame["light_phase"] = tallies.keys_at(tallies.into_light_and_dark(session), seizures.onsets_us)
    frame["zeitgeber_h"] = np.nan
    if measured.start and session.design.lights_on_s is not None:
        first_s = seconds_into_day(measured.start) - session.design.lights_on_s
        frame["zeitgeber_h"] = (first_s + seizures.onsets_s) / 3600 % 24
    for position, name in enumerate(Verdict._fields):
        frame[name] = [verdict[position] for verdict in measured.verdicts]
    return frame


def _latency(session: Session) -> tuple[float, float, float, float]:
    """Return the latency, whether a seizure came, the time observed, and its unscored part."""
    dose_us, onsets_us = session.origin_us, session.measured.seizures.onsets_us
    later_us = onsets_us[onsets_us >= dose_us]
    until_us = int(later_us[0]) if len(later_us) else _last_scored_us(session)
    scored_us = int(np.diff(tallies.scored_before_us(session, np.array([dose_us, until_us])))[0])
    if not len(later_us) and scored_us <= 0:
        return np.nan, np.nan, np.nan, np.nan
    observed_s = (until_us - dose_us) / US_PER_S
    unscored_s = (until_us - dose_us - scored_us) / US_PER_S
    return observed_s if len(later_us) else np.nan, float(len(later_us) > 0), observed_s, unscored_s


def _last_scored_us(session: Session) -> int:
    last_us, unscored = session.end_us, session.measured.unscored
    for onset_us, offset_us in zip(unscored.onsets_us[::-1], unscored.offsets_us[::-1], strict=True):
        if offset_us < last_us:
            break
        last_us = int(onset_us)
    return last_us
