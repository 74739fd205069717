"""The demo's simulated recordings, written as a lab would keep them."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ctreview.core.files import replacing, write_csv
from ctreview.core.folders import data_folder
from ctreview.core.signal import Signal
from ctreview.core.simulation import MOUSE, Simulation, simulate
from ctreview.formats.video.library import LibraryMissing
from ctreview.formats.video.simulated import write_simulated_video

# The name (animal, day, recording), the seed and the animal's amplitude
_RECORDINGS = (("A1M-simulated", 11, 1.0), ("B1M-simulated", 12, 2.6), ("C1M-simulated", 13, 0.55))
_FILMED = "A1M-simulated"
_MOUSE = "M1M-simulated-mouse"
_MOUSE_SEED = 14
_DURATION_S = 3600
_START = datetime(2025, 1, 6, 9, 30)


def demo_folder() -> Path:
    """Make whichever of the demo's files are missing. Reviews of them stay, like any others."""
    folder = data_folder() / "Simulated recordings"
    for name, seed, gain in _RECORDINGS:
        recording, annotations = folder / f"{name}.edf", folder / f"{name}.csv"
        if recording.exists() and annotations.exists():
            continue
        simulation = simulate(seed, _DURATION_S, gain)
        if not recording.exists():
            # Only with its recording: one that an earlier release simulated has other seizures.
            if name == _FILMED:
                _write_video(folder / f"{name}_{_START:%Y-%m-%d_%H-%M-%S}.mp4", simulation)
            write_recording(recording, simulation.signal)
        if not annotations.exists():
            with replacing(annotations) as draft:
                write_csv(draft, ("onset_s", "offset_s"), simulation.annotations)
    _write_mouse(folder / f"{_MOUSE}.edf", folder / f"{_MOUSE}.csv")
    return folder


def _write_mouse(recording: Path, annotations: Path) -> None:
    """Write a mouse with brief discharges, convulsive seizures and spikes, and a list that labels them."""
    if recording.exists() and annotations.exists():
        return
    mouse = simulate(
        _MOUSE_SEED,
        _DURATION_S,
        rate_hz=500,
        animal=MOUSE,
        seizures_per_hour=lambda _: 40,
        convulsion_count=_DURATION_S // 900,
        spikes_per_hour=100,
    )
    if not recording.exists():
        write_recording(recording, mouse.signal)
    if not annotations.exists():
        spikes = mouse.spikes.where(mouse.spikes.time_covered_us(mouse.annotations) == 0)
        by_label = {"seizure": mouse.annotations, "convulsive": mouse.convulsions, "spike": spikes}
        rows = sorted((*span, label) for label, spans in by_label.items() for span in spans)
        with replacing(annotations) as draft:
            write_csv(draft, ("onset_s", "offset_s", "label"), rows)


def _write_video(video: Path, simulation: Simulation) -> None:
    with suppress(LibraryMissing), replacing(video, make_folder=True) as draft:
        write_simulated_video(draft, simulation)


def write_recording(recording: Path, *signals: Signal) -> None:
    """Write the signals as the channels of an EDF file, which starts when the first does if that says so."""
    import edfio

    start = signals[0].start or _START
    channels = [
        edfio.EdfSignal(
            each.samples_mv.astype(float), each.rate_hz, label=each.channel or "", physical_dimension="mV"
        )
        for each in signals
    ]
    edf = edfio.Edf(
        channels,
        patient=edfio.Patient(code="Simulated"),
        recording=edfio.Recording(startdate=start.date()),
        starttime=start.time(),
    )
    with replacing(recording, make_folder=True) as draft:
        edf.write(draft)
