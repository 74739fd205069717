"""The numbers of an experiment, which its tables, figures and workbook share. Each is worked out once."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ctreview.study.results import tallies
from ctreview.study.results.differences import Difference, difference_between
from ctreview.study.results.experiment import Experiment, MeasuredSession
from ctreview.study.results.individuals import Individual, individual_of
from ctreview.study.results.measures import SHAPE_COLUMNS
from ctreview.study.results.periods import Period, baseline_period, compared_period, without_handling

# Each has its label. The measures of a set share a figure.
BURDEN = {
    "per_hour": "Seizures an hour",
    "percent_time": "Time in seizure (%)",
    "mean_duration_s": "Mean duration (s)",
    "percent_of_baseline": "Seizures (% of baseline)",
}
WAVEFORM = {
    "mean_peak_hz": "Frequency (Hz)",
    "mean_amplitude_mv": "Amplitude (mV)",
    "peak_hz_percent_of_baseline": "Frequency (% of baseline)",
    "amplitude_percent_of_baseline": "Amplitude (% of baseline)",
}
MEASURES = BURDEN | WAVEFORM
_LONGEST_IN_MINUTES_S = 6 * 3600


class Numbers:
    def __init__(self, experiment: Experiment, bin_s: float) -> None:
        self.experiment = experiment
        self.bin_s = bin_s
        windows = experiment.windows
        self.sessions = [without_handling(session, windows.handling) for session in experiment.sessions]
        self.dosed = [session for session in self.sessions if session.dose_s is not None]
        self.individuals = {(each.animal, each.group): individual_of(each) for each in self.sessions}
        self.compared = compared_period(self.sessions, windows.window)
        self.baseline = baseline_period(self.sessions, windows.baseline_window)
        self.bins = self._by_session(self.sessions, partial(tallies.into_bins, bin_s), "bin_start_s")

    @property
    def periods(self) -> list[Period]:
        """Return the baseline, if any session has time before its dose, and the period that is compared."""
        return [self.baseline, self.compared] if self.baseline.counted else [self.compared]

    @property
    def sessions_in_group_order(self) -> list[MeasuredSession]:
        return sorted(self.sessions, key=lambda each: self.experiment.groups.index(each.group))

    def sessions_of(self, animal: str, group: str) -> list[MeasuredSession]:
        return [each for each in self.sessions if (each.animal, each.group) == (animal, group)]

    def available(self, measures: dict[str, str]) -> list[str]:
        """Return the measures of a set that the design allows."""
        has_baseline = self.bins["percent_of_baseline"].notna().any()
        return [name for name in measures if has_baseline or not name.endswith("of_baseline")]

    @property
    def time_unit(self) -> tuple[str, int]:
        """Return the name and the seconds of the unit for axes and sheets."""
        is_short = max(session.measured.duration_s for session in self.sessions) <= _LONGEST_IN_MINUTES_S
        return ("min", 60) if is_short else ("h", 3600)

    @cached_property
    def animal_bins(self) -> pd.DataFrame:
        return tallies.with_slivers(tallies.by_animal(self.bins, "bin_start_s"), self.bin_s)

    @cached_property
    def light_and_dark(self) -> pd.DataFrame:
        return self._by_animal(self.sessions, tallies.into_light_and_dark, "phase")

    @cached_property
    def zeitgeber_hours(self) -> pd.DataFrame:
        hours = self._by_animal(self.sessions, tallies.into_zeitgeber_hours, "zeitgeber_hour")
        return tallies.with_slivers(hours, 3600)

    @cached_property
    def clock_hours(self) -> pd.DataFrame:
        hours = self._by_animal(self.sessions, tallies.into_clock_hours, "clock_hour")
        return tallies.with_slivers(hours, 3600)

    @cached_property
    def in_period(self) -> dict[str, pd.DataFrame]:
        """Return a row for each animal in each group, by the name of each of the `periods`."""
        return {each.name: self._by_animal(self.sessions, each.parts, "period") for each in self.periods}

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Return a row for each animal in each group."""
        keys = ["animal", "group"]
        totals = self._by_animal(self.sessions, tallies.whole, "period").set_index(keys)
        for prefix, period in (("baseline", self.baseline), ("after_dose", self.compared)):
            within = self._by_animal(self.dosed, period.parts, "period").set_index(keys)
            for name in ("per_hour", "percent_time", "mean_duration_s", "mean_peak_hz", "mean_amplitude_mv"):
                totals[f"{prefix}_{name}"] = within[name]
        relative = list(tallies.OF_BASELINE)
        totals[relative] = self.in_period[self.compared.name].set_index(keys)[relative]
        for name in ("peak_hz", "amplitude_mv"):
            totals[f"median_{name}"] = [self._median(name, *each) for each in totals.index]
        return totals.reset_index()

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        """Return each group's difference from the first, by group and measure."""
        named = [group for group in self.experiment.groups if group]
        return {
            (group, measure): difference_between(self.values(group, measure), self.values(named[0], measure))
            for group in named[1:]
            for measure in self.available(MEASURES)
        }

    def rows_of(self, group: str, period: Period) -> pd.DataFrame:
        animals = self.in_period[period.name]
        return animals[animals["group"] == group]

    def values(self, group: str, measure: str, period: Period | None = None) -> dict[Individual, float]:
        """Return the value of each animal that has one, by default in the period that is compared."""
        rows = self.rows_of(group, period or self.compared).dropna(subset=measure)
        individuals = [self.individuals[animal, group] for animal in rows["animal"]]
        return dict(zip(individuals, rows[measure].tolist(), strict=True))

    def _by_session(
        self, sessions: Sequence[MeasuredSession], division: tallies.Division, key: str
    ) -> pd.DataFrame:
        return tallies.by_session(sessions, division, key, self.baseline.parts)

    def _by_animal(
        self, sessions: Sequence[MeasuredSession], division: tallies.Division, key: str
    ) -> pd.DataFrame:
        """Tally each animal, in the order of the groups, and then of the animals and the keys."""
        frame = tallies.by_animal(self._by_session(sessions, division, key), key)
        animals = list(dict.fromkeys(session.animal for session in self.sessions))
        ranks = frame.assign(
            group=frame["group"].map(self.experiment.groups.index), animal=frame["animal"].map(animals.index)
        )
        order = ranks.sort_values(["group", "animal", key], ascending=[True, True, key != "phase"]).index
        return frame.loc[order].reset_index(drop=True)

    def _median(self, shape: str, animal: str, group: str) -> float:
        own = self.sessions_of(animal, group)
        values = np.concatenate([each.measured.shapes[:, SHAPE_COLUMNS.index(shape)] for each in own])
        return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan
