"""A detector that is added to the list, or is absent from it, breaks no other."""

import json
import pickle
from dataclasses import dataclass, field

import numpy as np
import pytest

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import NO_INTERVALS
from ctreview.detection.detectors import DETECTORS, DetectorMissing, parameters_from_json
from ctreview.detection.interface import DetectorParameters, Level
from ctreview.detection.result import Detection
from ctreview.detection.settings import Number
from tests.lab import write_edf, write_list


@dataclass(frozen=True)
class BorrowingParameters(DetectorParameters):
    height: float = 1
    flips: float = 1
    conditioning: Conditioning = field(default_factory=Conditioning)

    method = "borrowing"
    title = "Borrowing"
    settings = (
        Number("height", "--level", "Height", "The rhythm detector has this flag.", ""),
        Number("flips", "--flip", "Flips", "The spike-wave procedure has this flag as a switch.", ""),
    )
    swept = Level("height", "h", "", "height")

    def run(self, prepared):
        return Detection(prepared, NO_INTERVALS, NO_INTERVALS)

    def sweep_levels(self):
        return [1, 2]

    def describe(self):
        return "borrowing"


@pytest.fixture
def borrowing():
    DETECTORS.append(BorrowingParameters)
    yield
    DETECTORS.remove(BorrowingParameters)


def test_two_detectors_can_declare_one_flag(borrowing, command, tmp_path):
    path = write_edf(tmp_path / "T2M.edf", np.random.default_rng(0).normal(0, 0.02, 6000), rate_hz=200)
    write_list(path.with_suffix(".csv"), [(10, 15)])

    def parameters(flags):
        return json.loads(command(f"score T2M.edf --json {flags}").out)["parameters"]

    borrowed = parameters("--method borrowing --level 3 --borrowing-flip 2")
    assert (borrowed["height"], borrowed["flips"]) == (3, 2)
    assert parameters("--method rhythm --level 0.5")["level"] == 0.5
    assert parameters("--method spike-wave --flip")["flipped"]
    refusal = command("score T2M.edf --level 3", status=2).err
    assert "--method rhythm or " in refusal and "borrowing" in refusal


def test_stored_parameters_of_an_absent_detector_name_it_and_the_remedy():
    with pytest.raises(InputError, match=r"no detector “loud”.*Update ctreview") as raised:
        parameters_from_json({"method": "loud", "loud_mv": 0.1})
    from_a_worker = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(from_a_worker, DetectorMissing)
    assert (from_a_worker.method, str(from_a_worker)) == ("loud", str(raised.value))
