"""What is kept of a recording. Every level, and all evidence, is answered from it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctreview.core.arrays import Flags, Floats, Ints, Samples
from ctreview.core.runs import run_edges, without_seams
from ctreview.core.sample_cache import allocate_summary
from ctreview.core.signal import Signal
from ctreview.detection.framing.background import Background
from ctreview.detection.framing.candidates import Candidates
from ctreview.detection.framing.kernels import window_sums, window_sums_within
from ctreview.detection.framing.reader import ChunkFrames, FrameReader, HeldFrames
from ctreview.detection.rhythm import kernels
from ctreview.detection.rhythm.bands import parts_of
from ctreview.detection.rhythm.beat import extend_along_beat
from ctreview.detection.rhythm.constants import CONSTANTS, DEFAULT_LEVEL, BandHz, Constants
from ctreview.detection.rhythm.frames import Frames, Framing
from ctreview.detection.rhythm.runs import find_runs
from ctreview.detection.rhythm.trains import join, means_within, place_edges

STEPS = 250  # a measure from 0 to 1 is kept in a byte, as this many steps
_CONTEXT_WINDOWS = 60  # beyond the background's span: more than placing an edge looks at
_BLOCK_FRAMES = 1 << 20
_NO_RUNS = np.empty((3, 0))

Steps = NDArray[np.uint8]


class Summary(NamedTuple):
    """What is kept of a recording: six bytes a frame, and the trains that some level would detect."""

    frame_s: float
    held: HeldFrames
    amplitude: NDArray[np.float16]  # in the spike band, over the background; NaN in gaps
    strength: Steps
    regularity: Steps
    sameness: Steps
    spikiness: Steps
    trains: Candidates  # each with its peak strength


def summary_of(signal: Signal, band_hz: BandHz, brief_runs: bool = False) -> Summary:
    """Return the summary of a signal that `is_fast_enough`. It is made once, whichever thread asks."""
    name = "runs" if brief_runs else "rhythm"

    def summarise_in_parts() -> Summary:
        fastest_hz, *slower_hz = parts_of(band_hz)
        summary = summarise(signal, fastest_hz, name=name, brief_runs=brief_runs)
        for number, part_hz in enumerate(slower_hz, start=1):
            slower = summarise(signal, part_hz, name=f"{name}{number}", brief_runs=brief_runs)
            _take_stronger_frames(summary, slower)
            # The faster part has the finer frames, and so the better edges.
            further = slower.trains.where(~slower.trains.are_outdone_by(summary.trains))
            summary = summary._replace(trains=summary.trains.merged_with(further))
        return summary

    return signal.derive(name, summarise_in_parts, variant=tuple(band_hz))


def _take_stronger_frames(summary: Summary, slower: Summary) -> None:
    """Give each frame of `summary` the measures of `slower`, where that has the greater strength."""
    for start, stop in summary.held.edges.reshape(-1, 2).tolist():
        for first in range(start, stop, _BLOCK_FRAMES):
            frames = np.arange(first, min(stop, first + _BLOCK_FRAMES))
            own = summary.held.positions_of(frames)
            theirs = slower.held.positions_of(np.floor((frames + 0.5) * summary.frame_s / slower.frame_s))
            theirs = theirs.clip(max=len(slower.strength) - 1)
            is_stronger = (slower.strength[theirs] > summary.strength[own]) & (summary.amplitude[own] > 0)
            for name in ("strength", "regularity", "sameness", "spikiness"):
                getattr(summary, name)[own[is_stronger]] = getattr(slower, name)[theirs[is_stronger]]


def _with_runs(summary: Summary, runs: Candidates) -> Summary:
    """Count the brief runs as trains, and raise their frames to their strength."""
    strength = summary.strength
    starts = summary.held.positions_of(np.floor(runs.onsets_s / summary.frame_s))
    stops = summary.held.positions_of(np.ceil(runs.offsets_s / summary.frame_s))
    for start, stop, steps in zip(starts, stops, _in_steps(runs.strengths), strict=True):
        np.maximum(strength[start:stop], steps, out=strength[start:stop])
    # A train that would not be detected by itself has only a guess at its edges.
    gives_way = summary.trains.are_outdone_by(runs) & (summary.trains.strengths < DEFAULT_LEVEL)
    return summary._replace(trains=summary.trains.where(~gives_way).merged_with(runs))


def summarise(
    signal: Signal,
    band_hz: BandHz,
    constants: Constants = CONSTANTS,
    name: str = "rhythm",
    brief_runs: bool = False,
) -> Summary:
    """Summarise one band a chunk at a time. `name` is that of its entries in the cache."""
    framing = Framing(signal.rate_hz, band_hz, constants)
    reader = FrameReader(signal, framing)
    window = constants.window_frames
    background = Background(framing.frame_s, window, constants.background_s, constants.background_share)
    count = reader.held.total
    room = allocate_summary(6 * count)
    amplitude = room[: 2 * count].view(np.float16)
    steps = room[2 * count :].reshape(4, -1)

    def summarise_chunk(chunk: ChunkFrames) -> list[np.ndarray]:
        frames = Frames(*chunk.rows)
        amplitudes, measures, edges = _summarise_frames(frames, framing, background, constants)
        runs = find_runs(frames, amplitudes, framing.fastest_frames, constants) if brief_runs else _NO_RUNS
        is_own = (runs[0] >= chunk.own.start) & (runs[0] < chunk.own.stop)
        runs = runs[:, is_own & (runs[2] >= constants.least_strength)]
        runs[:2] = ((runs[:2] + chunk.first) * framing.frame_s).round(3).clip(max=signal.duration_s)
        amplitudes = np.minimum(amplitudes[chunk.own], np.finfo(np.float16).max).astype(np.float16)
        return [amplitudes, measures[:, chunk.own], chunk.own_part_of(edges), runs]

    trains = []
    runs = []
    context = background.context + _CONTEXT_WINDOWS * window
    variant = (tuple(band_hz), constants, brief_runs)
    for own, arrays in reader.summaries(name, variant, context, background.grid, summarise_chunk):
        held = slice(*reader.held.positions_of([own.start, own.stop]))
        amplitude[held], steps[:, held], edges, own_runs = arrays
        trains.append(edges)
        runs.append(own_runs)
    edges = without_seams(np.concatenate(trains))
    strength, regularity, sameness, spikiness = steps
    positions = reader.held.positions_of(edges)
    peaks = np.maximum.reduceat(strength, positions[positions < count])[::2]
    # The amplitude's smoothing spreads each edge by half a frame.
    onsets_s = (edges[::2] + 0.5) * framing.frame_s
    offsets_s = (edges[1::2] - 0.5) * framing.frame_s
    summary = Summary(
        framing.frame_s,
        reader.held,
        amplitude,
        strength,
        regularity,
        sameness,
        spikiness,
        Candidates(onsets_s, offsets_s, peaks / STEPS),
    )
    return _with_runs(summary, Candidates(*np.concatenate(runs, axis=1))) if brief_runs else summary


def _summarise_frames(
    frames: Frames, framing: Framing, background: Background, constants: Constants
) -> tuple[Samples, Steps, Ints]:
    """Return the amplitude, the other four measures as rows, and each train's start and stop as rows."""
    window = constants.window_frames
    present = np.isfinite(frames.power)
    log_amplitude = _log_amplitude(frames.power, background)
    loud_and_regular = _prominence(log_amplitude, present, constants) * frames.regularity
    loud_and_regular *= np.fmin(frames.sharpness / constants.full_sharpness, 1)
    agreement = _agreement(frames, log_amplitude, window)

    sameness = _sameness(*(window_sums(values, window) for values in agreement))
    likely = loud_and_regular * sameness >= constants.least_strength
    starts, stops = run_edges(likely).reshape(-1, 2).T.copy()
    starts, stops = join(starts, stops, window // 2)
    place_edges(log_amplitude, starts, stops, window, constants.edge_drop, constants.edge_rise)
    extend_along_beat(frames, log_amplitude, starts, stops, framing.frame_s, constants)
    starts, stops = join(starts, stops, constants.join_frames)
    loud_and_regular = means_within(loud_and_regular, constants.sustained_frames, starts, stops) * present

    # With the edges known, shapes can be compared over more spikes.
    edges = np.column_stack((starts, stops))
    sums = (window_sums_within(values, constants.shape_frames, edges.ravel()) for values in agreement)
    sameness = _sameness(*sums)
    measures = loud_and_regular * sameness, frames.regularity, sameness, frames.spikiness
    return np.exp(log_amplitude), np.array([_in_steps(each) for each in measures]), edges


def _log_amplitude(power: Samples, background: Background) -> Samples:
    """Return the log amplitude over the background, smoothed so that it holds up between spikes."""
    log_amplitude: Samples = np.log(kernels.smoothed_powers(power))
    log_amplitude /= 2
    log_amplitude -= background.of(log_amplitude)
    return log_amplitude


def _prominence(log_amplitude: Samples, present: Flags, constants: Constants) -> Samples:
    """Return how far each frame stands out: 0 for a heartbeat, and at most 1, as size proves nothing."""
    window = constants.window_frames
    means = window_sums(np.where(present, log_amplitude, np.float32(0)), window) / window
    prominence: Samples = np.clip(means / math.log(constants.full_amplitude), 0, 1)
    return prominence * present


def _beyond_background(log_amplitude: Samples) -> Samples:
    """Return the share of the power that is not background."""
    return np.asarray(1 - np.exp(-2 * np.fmax(log_amplitude, 0)), dtype=np.float32)


def _agreement(frames: Frames, log_amplitude: Samples, window: int) -> tuple[Samples, Samples]:
    """Return the weighted cosines, and the weights, of a frame's spikes paired with others in its window.

    Only neighbours are compared, since a discharge's shape changes as it goes on.
    """
    # A spike counts as far as it stands out, so that the background does not dilute a faint train.
    shapes = np.array([frames.shape_cos, frames.shape_sin, frames.shape_weight])
    shapes *= _beyond_background(log_amplitude)
    cosines, sines, weights = (row * (window_sums(row, window) - row) for row in shapes)
    return cosines + sines, weights


def _sameness(cosines: Samples, weights: Samples) -> Samples:
    """Return how alike the spikes are: 1 when all have one phase at their peak, and near 0 for noise."""
    return np.sqrt(np.clip(cosines / np.maximum(weights, 1), 0, 1))


def _in_steps(shares: Samples | Floats) -> Steps:
    return (shares * STEPS + 0.5).astype(np.uint8)
