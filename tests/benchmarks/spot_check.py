"""The seeded trials of the spot check and of settling: `python -m tests.benchmarks.spot_check`."""

import numpy as np
from scipy.stats import binom

from ctreview.scoring.bounds import ALLOWED_WRONG, risk_of_try, sample_size
from tests.spot_check_trials import Trial, run_trials

TRIAL_COUNT = 300
SLIPS = 0.03
TRIALS = {
    "none": Trial(),
    "1% false, 1% missed quietly": Trial(false=0.01, missed_quietly=0.01),
    "10% false": Trial(false=0.1),
    "a third of the time clipped": Trial(clipped=1 / 3),
    "5% missed": Trial(missed=0.05),
    "20% missed": Trial(missed=0.2),
    "5% missed quietly": Trial(missed_quietly=0.05),
    "20% missed quietly": Trial(missed_quietly=0.2),
    "none; the reviewer errs": Trial(slips=SLIPS),
    "a third clipped; the reviewer errs": Trial(clipped=1 / 3, slips=SLIPS),
}


def print_spot_checks():
    print("| Errors in the list | Coverage | Noticed in the count | In the time | Baseline | Count | Time |")
    for name, trial in TRIALS.items():
        truth, value, low, high = run_trials(trial, TRIAL_COUNT)
        coverage = ((low <= truth) & (truth <= high)).mean(axis=0).min()
        noticed = ((high < 1) | (low > 1)).mean(axis=0)
        notices = " | ".join(f"{each:.0%}" for each in (*noticed[1], noticed[0, 1]))
        medians = np.median([value[:, 1], low[:, 1], high[:, 1]], axis=1).T
        shares = " | ".join("{:.0%} ({:.0%} to {:.0%})".format(*each) for each in medians)
        print(f"| {name} | {coverage:.1%} | {notices} | {shares} |", flush=True)


def print_settling(group=5000):
    """Print the exact chance that a first sample passes, if the reviewer slips on each tile independently."""
    print("| Error to bear | Sample | Wrong in the group | Passes | Passes if the reviewer errs |")
    for tolerance in (0.01, 0.05, 0.1):
        size = sample_size(group, tolerance, risk_of_try(1))
        for wrong in (0, tolerance):
            against = (wrong, wrong * (1 - SLIPS) + (1 - wrong) * SLIPS)
            chances = " | ".join(f"{binom.cdf(ALLOWED_WRONG, size, each):.1%}" for each in against)
            print(f"| {tolerance:.0%} | {size} | {wrong:.0%} | {chances} |")


if __name__ == "__main__":
    print_spot_checks()
    print_settling()
