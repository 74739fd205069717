import pytest
from scipy import stats

from tests.study.results.experiments import analysis_of, rows_of, session

COUNTS = {"vehicle": (4, 6, 9), "drug": (1, 4, 3)}


def test_the_means_and_the_difference_of_a_crossover_agree_with_scipy():
    analysis = analysis_of(
        *(
            session(
                f"{group} {rat}",
                [(10, 12), *((3700 + 20 * n, 3705 + 20 * n) for n in range(count))],
                7200,
                animal=f"rat {rat}",
                dose_s=3600,
                group=group,
            )
            for group, counts in COUNTS.items()
            for rat, count in enumerate(counts)
        )
    )
    rows = {(row["measure"], row["period"], row["group"]): row for row in rows_of(analysis, "group-means")}
    after = rows["Seizures an hour", "after the dose", "drug"]
    assert (after["animals"], after["note"], after["basis"]) == (3, "paired", "reviewed")
    assert (after["mean"], after["sem"]) == pytest.approx((8 / 3, stats.sem(COUNTS["drug"])))
    interval = stats.ttest_rel(COUNTS["drug"], COUNTS["vehicle"]).confidence_interval()
    assert (after["low_95"], after["high_95"]) == pytest.approx(tuple(interval))
    before = rows["Mean duration (s)", "before the dose", "drug"]
    assert (before["mean"], before["difference"]) == (2, None)
    assert ("Seizures (% of baseline)", "before the dose", "drug") not in rows
