"""Simulated rodent EEG with a flawed list of seizures, for the demo, the tests and the benchmarks."""

from ctreview.core.simulation.recording import Drug, Simulation, simulate
from ctreview.core.simulation.schedule import daily_rhythm
from ctreview.core.simulation.waves import MOUSE, RAT

__all__ = ["MOUSE", "RAT", "Drug", "Simulation", "daily_rhythm", "simulate"]
