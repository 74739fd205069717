import numpy as np
import pytest
from scipy import signal as scipy_signal
from scipy import stats

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.scoring.curves import reference_for
from ctreview.study.figures.warning_signs import separation_table
from ctreview.study.warning_signs import FAR_S, find_warning_signs, separation
from tests.study.test_figures import study_of

RATE_HZ = 200


def simulation_of(seed):
    return simulate(seed, 7200, rate_hz=RATE_HZ, seizures_per_hour=lambda _: 45)


def findings(samples, seizures):
    study = study_of(ct.Parameters(), seizures, ct.Signal(samples, RATE_HZ))
    return [row[-1] for row in separation_table(study).table.rows[::2]]


@pytest.fixture(scope="module")
def simulation():
    return simulation_of(1)


@pytest.mark.parametrize("seed", range(3))
def test_none_is_found_where_there_is_none_even_with_a_flawed_list(seed):
    simulation = simulation_of(seed)
    for seizures in (simulation.seizures, simulation.annotations):
        assert findings(simulation.signal.samples_mv, seizures) == ["no rise is found"] * 2


@pytest.mark.parametrize("planted", ["variance", "autocorrelation"])
def test_a_planted_sign_is_found_and_the_other_is_not(simulation, planted):
    samples, ramp = simulation.signal.samples_mv.copy(), np.linspace(0, 1, 6 * RATE_HZ)
    for onset in (simulation.seizures.onsets_s[1:] * RATE_HZ).astype(int):
        lead = samples[onset - len(ramp) : onset]
        slower = scipy_signal.lfilter([1], [1, -0.8], lead)
        changed = 2.5 * lead if planted == "variance" else slower * lead.std() / slower.std()
        lead += ramp * (changed - lead)
    expected = ["rises before onsets", "no rise is found"]
    assert findings(samples, simulation.seizures) == (expected if planted == "variance" else expected[::-1])


def test_no_window_reaches_into_a_seizure_or_an_excluded_span(simulation):
    excluded, samples = ct.Intervals([1000], [1500]), simulation.signal.samples_mv.copy()
    for onset_s, offset_s in (*simulation.seizures, *excluded):
        samples[round((onset_s - 0.49) * RATE_HZ) : round(offset_s * RATE_HZ)] *= 1e6
    signal = ct.Signal(samples, RATE_HZ)
    signs = find_warning_signs(signal, reference_for(signal, simulation.seizures, excluded))
    assert len(signs.matched) > 50
    assert max(signs.variance.before_onsets.max(), signs.variance.matched.max()) < 1
    edges_s = np.concatenate((simulation.seizures.onsets_s, simulation.seizures.offsets_s))
    assert np.abs(np.array(list(signs.matched)).reshape(-1, 1) - edges_s).min() >= FAR_S - 1e-6


@pytest.mark.parametrize("seizures", [[], [(100, 105)], [(t, t + 5) for t in range(0, 7000, 20)]])
def test_too_few_onsets_or_matches_are_said_to_be_so(simulation, seizures):
    onsets_s, offsets_s = np.reshape(seizures, (-1, 2)).T
    assert "too few" in findings(simulation.signal.samples_mv, ct.Intervals(onsets_s, offsets_s))[0]


def test_the_auc_is_mann_whitneys_and_its_interval_holds():
    draws = np.random.default_rng(0).normal(size=(600, 2, 30)).round(1)
    first, second = draws[0]
    assert separation(first, second).auc == pytest.approx(stats.mannwhitneyu(first, second).statistic / 900)
    assert (
        np.mean([each.low < 0.5 < each.high for each in map(separation, *draws.transpose(1, 0, 2))]) > 0.975
    )


@pytest.mark.parametrize(("auc", "spread"), [(0.5, 1), (0.7, 4), (0.9, 1), (0.97, 4)])
def test_the_interval_covers_what_it_says_with_ten_pairs(auc, spread):
    first, second = np.random.default_rng(0).normal(size=(2, 1000, 10))
    first = spread * first + stats.norm.ppf(auc) * np.hypot(1, spread)
    assert np.mean([each.low <= auc <= each.high for each in map(separation, first, second)]) >= 0.985


def test_ten_pairs_that_are_wholly_apart_are_a_sign_but_no_certainty():
    apart = separation(np.arange(10.0) + 10, np.arange(10.0))
    assert apart.is_higher and apart.low < 0.7
