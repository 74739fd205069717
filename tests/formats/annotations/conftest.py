from datetime import datetime

import numpy as np
import pytest
from scipy.io import savemat

from ctreview import Signal
from ctreview.core.errors import collect_warnings
from ctreview.formats.annotations import read_intervals


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="list.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.fixture
def mat(tmp_path):
    def mat(**variables):
        savemat(tmp_path / "a.mat", variables)
        return tmp_path / "a.mat"

    return mat


@pytest.fixture
def read(saved):
    """The spans of a list with this text. A warning fails the test."""
    return lambda content, **choices: list(read_intervals(saved(content), **choices))


@pytest.fixture
def repaired(saved):
    """The spans, and the warnings without the file's name."""

    def repaired(content, **choices):
        path = saved(content)
        with collect_warnings() as messages:
            spans = list(read_intervals(path, **choices))
        return spans, [message.removeprefix(str(path)).lstrip(",: ") for message in messages]

    return repaired


@pytest.fixture
def recording():
    def recording(duration_s, start=None, rate_hz=1):
        samples = np.zeros(round(duration_s * rate_hz), dtype=np.float32)
        return Signal(samples, rate_hz, start=start and datetime.fromisoformat(start))

    return recording
