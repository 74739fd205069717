"""The AUC for every pair of `rho_s` and `rho_ns`, without classifying again."""

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.scoring.curves import Curve

RHOS = np.arange(41) / 40


def overlap_aucs(curve: Curve) -> Floats:
    """Return the AUCs, indexed by `rho_s` and then `rho_ns`; all NaN if no point of the curve is kept."""
    if not curve.kept:
        return np.full((len(RHOS), len(RHOS)), np.nan)
    scores = [curve.scores[i] for i in curve.kept]
    tp, fp = _above_and_not([score.seizure_strengths for score in scores])
    tn, fn = _above_and_not([score.gap_strengths for score in scores])
    # Complex numbers sort by their real part and then the other: the order of the curve's points.
    path = np.zeros((len(RHOS), len(RHOS), len(scores) + 2), dtype=np.complex128)
    path.real[..., 1:-1] = fp[:, None] / np.maximum(fp[:, None] + tn, 1)
    path.imag[..., 1:-1] = tp[:, None] / np.maximum(tp[:, None] + fn, 1)
    path[..., -1] = 1 + 1j
    path.sort()
    return np.asarray(np.trapezoid(path.imag, path.real))


def _above_and_not(strengths: list[Floats]) -> tuple[Ints, Ints]:
    """Count, for each rho and each run, the strengths that exceed that rho and those that do not."""
    not_above = np.array([np.sort(each).searchsorted(RHOS, side="right") for each in strengths]).T
    return np.array([len(each) for each in strengths]) - not_above, not_above
