"""Room for samples."""

import numpy as np

from ctreview.core.arrays import Samples


def allocate_samples(count: int) -> Samples:
    """An uninitialised, writable array."""
    return np.empty(count, dtype=np.float32)
