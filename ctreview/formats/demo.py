"""The demo's simulated recordings, written as a lab would keep them."""

from datetime import datetime
from pathlib import Path

from ctreview.core.files import replacing, write_csv
from ctreview.core.folders import data_folder
from ctreview.core.simulation import simulate

# The name (animal, day, recording), the seed and the animal's amplitude
_RECORDINGS = (("A1M-simulated", 11, 1.0), ("B1M-simulated", 12, 2.6), ("C1M-simulated", 13, 0.55))
_DURATION_S = 3600
_START = datetime(2025, 1, 6, 9, 30)


def demo_folder() -> Path:
    """Make whichever of the demo's files are missing. Reviews of them stay, like any others."""
    folder = data_folder() / "Simulated recordings"
    for name, seed, gain in _RECORDINGS:
        recording, annotations = folder / f"{name}.edf", folder / f"{name}.csv"
        if not (recording.exists() and annotations.exists()):
            _write(recording, annotations, seed, gain)
    return folder


def _write(recording: Path, annotations: Path, seed: int, gain: float) -> None:
    import edfio

    simulation = simulate(seed, _DURATION_S, gain)
    signal = simulation.signal
    channel = edfio.EdfSignal(
        signal.samples_mv.astype(float), signal.rate_hz, label=signal.channel or "", physical_dimension="mV"
    )
    edf = edfio.Edf(
        [channel],
        patient=edfio.Patient(code="Simulated"),
        recording=edfio.Recording(startdate=_START.date()),
        starttime=_START.time(),
    )
    with replacing(recording, make_folder=True) as draft:
        edf.write(draft)
    write_csv(annotations, ("onset_s", "offset_s"), simulation.annotations)
